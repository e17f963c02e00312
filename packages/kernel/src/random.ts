function mix(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** A seeded stream of random numbers (Doty-Humphrey's sfc32). Streams of one seed are independent. */
export class Random {
  private a: number;
  private b: number;
  private c: number;
  private counter = 1;

  constructor(seed: number, stream: number) {
    this.a = mix(seed | 0);
    this.b = mix(Math.floor(seed / 2 ** 32) + 0x9e3779b9);
    this.c = mix(stream + 0x7f4a7c15);
    for (let round = 0; round < 15; round++) this.bits();
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    const { a, b, c, counter } = this;
    const result = (a + b + counter) | 0;
    this.counter = (counter + 1) | 0;
    this.a = b ^ (b >>> 9);
    this.b = (c + (c << 3)) | 0;
    this.c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result;
  }

  /** Uniform between 0 and 1, both excluded. */
  uniform(): number {
    return ((this.bits() >>> 0) + 0.5) / 2 ** 32;
  }

  /** Uniform over the integers from 0 to `count - 1`. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }
}
