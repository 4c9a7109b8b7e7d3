[top]
components : source@Generator twice@Scaler
out : result
link : out@source in@twice
link : out@twice result

[source]
distribution : constant
value : 1
initial : 1

[twice]
factor : 2
delay : 00:00:00:250
