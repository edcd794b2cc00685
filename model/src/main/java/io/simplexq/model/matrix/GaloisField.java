package io.simplexq.model.matrix;

/** Arithmetic on bytes in GF(256), modulo x^8 + x^4 + x^3 + x^2 + 1. Addition is XOR. */
public final class GaloisField {
  private static final int MODULUS = 0x11d;
  private static final int ORDER = 255;
  private static final int[] POWERS = new int[2 * ORDER];
  private static final int[] LOGARITHMS = new int[ORDER + 1];

  static {
    int power = 1;
    for (int exponent = 0; exponent < POWERS.length; exponent++) {
      POWERS[exponent] = power;
      LOGARITHMS[power] = exponent % ORDER;
      power = power < 128 ? 2 * power : (2 * power) ^ MODULUS;
    }
  }

  private GaloisField() {}

  public static int multiply(int a, int b) {
    return a == 0 || b == 0 ? 0 : POWERS[LOGARITHMS[a] + LOGARITHMS[b]];
  }

  /** The divisor is not 0. */
  public static int divide(int a, int b) {
    return a == 0 ? 0 : POWERS[LOGARITHMS[a] + ORDER - LOGARITHMS[b]];
  }

  /** The element x, which generates the field, to a power. */
  public static int power(int exponent) {
    return POWERS[exponent % ORDER];
  }

  /** Adds a stretch of one block to another. The JIT compiles this plain loop to vector code. */
  public static void add(byte[] target, byte[] source, int from, int to) {
    for (int i = from; i < to; i++) {
      target[i] ^= source[i];
    }
  }

  /** Multiplies a stretch of a block by x. This too becomes vector code, as a table would not. */
  static void timesX(byte[] block, int from, int to) {
    for (int i = from; i < to; i++) {
      block[i] = (byte) ((block[i] << 1) ^ ((block[i] >> 7) & (MODULUS & 0xff)));
    }
  }
}
