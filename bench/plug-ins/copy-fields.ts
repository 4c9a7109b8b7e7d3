export default function copyFields(object: object): object {
  return { ...object };
}
