export function download(name: string, content: Blob): void {
  const anchor = Object.assign(document.createElement('a'), { href: URL.createObjectURL(content), download: name });
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

export async function contentOf(file: File): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await file.arrayBuffer());
}

export function savePicture(name: string, canvas: HTMLCanvasElement | null | undefined): void {
  canvas?.toBlob((picture) => picture && download(`${name}.png`, picture));
}
