#!/bin/sh
# Makes an authority, and certificates for cluster.conf. The argument is the host in the server's URL, such as
# DNS:desk.example or IP:10.0.0.5. Commas separate several.
set -e
: "${1:?give the host of the server, such as DNS:desk.example or IP:10.0.0.5}"
umask 077
make() {
  name=$1
  shift
  openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 365 \
    -subj "/CN=$name" -keyout "$name.key" -out "$name.pem" "$@"
}
leaf() {
  make "$@" -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE
}
make ca
leaf server -addext "subjectAltName=$1"
for member in desk node1 node2; do leaf $member; done
