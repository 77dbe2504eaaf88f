/** A growing buffer that values append themselves to. */
export class ByteWriter {
  bytes: Buffer = Buffer.allocUnsafeSlow(4096);
  length = 0;

  /** Makes room and returns where it starts. `bytes` may be another buffer afterwards. */
  claim(size: number): number {
    const start = this.length;
    this.length += size;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(this.length * 2);
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
    }
    return start;
  }

  uint32(value: number): void {
    const at = this.claim(4);
    this.bytes.writeUInt32LE(value >>> 0, at);
  }

  double(value: number): void {
    const at = this.claim(8);
    this.bytes.writeDoubleLE(value, at);
  }

  int64(value: bigint): void {
    const at = this.claim(8);
    this.bytes.writeBigInt64LE(BigInt.asIntN(64, value), at);
  }

  text(value: string): void {
    const at = this.claim(Buffer.byteLength(value));
    this.bytes.write(value, at);
  }

  raw(value: Uint8Array): void {
    const at = this.claim(value.length);
    this.bytes.set(value, at);
  }

  /** Appends what `write` appends, with its length in front. */
  sized(write: () => void): void {
    const at = this.claim(4);
    write();
    this.bytes.writeUInt32LE(this.length - at - 4, at);
  }

  /** What has been written, valid until the next write. */
  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}
