package io.simplexq.model.durability;

import io.simplexq.model.code.LocalReconstructionCode;
import io.simplexq.model.matrix.GeneratorMatrix;
import io.simplexq.model.matrix.Span;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.LongStream;
import org.hipparchus.util.ArithmeticUtils;
import org.hipparchus.util.CombinatoricsUtils;

/**
 * The losses that an LRC survives. A local group mends a lone loss by itself, so only a pattern's
 * <em>core</em> matters: its global parities, and its places in the <em>hit</em> groups, those that
 * have lost several. A core needs a global parity for each of its places, less one for each hit
 * group. It is fatal if there are too few, and safe if it has at most G + 1 places or one hit
 * group. Between those only the matrix can tell. A set of places is a bit mask. Not thread-safe.
 */
final class LrcLosses {
  /** The cores of one size and number of hit groups are each tried, if they are at most these. */
  private static final int MOST_TRIED = 40_000;

  private static final int SAMPLES = 2000;

  /** The smallest fatal cores decide a code's durability, so they get so many times the effort. */
  private static final int EFFORT_FOR_SMALLEST = 10;

  private final LocalReconstructionCode code;
  private final GeneratorMatrix checks;

  /** The places of each local group, and last those of the global parities. */
  private final int[] parts;

  /** By part, size and hit groups, the cores that lie in that part and the later ones. */
  private final long[][][] cores;

  private final Random random = new Random(0);
  private boolean exact = true;

  LrcLosses(LocalReconstructionCode code) {
    this.code = code;
    checks = code.generator().parityChecks();
    int groups = code.groups();
    parts = new int[groups + 1];
    for (int group = 0; group < groups; group++) {
      int localParity = code.symbols() + group;
      parts[group] = code.content(localParity) | 1 << localParity;
    }
    parts[groups] = ((1 << code.globals()) - 1) << (code.symbols() + groups);
    cores = new long[groups + 2][code.nodes() + 1][groups + 1];
    cores[groups + 1][0][0] = 1;
    for (int part = groups; part >= 0; part--) {
      for (int size = 0; size <= code.nodes(); size++) {
        for (int hit = 0; hit <= groups; hit++) {
          for (int here = 0; here <= size; here++) {
            cores[part][size][hit] += coresWith(part, here, size, hit);
          }
        }
      }
    }
  }

  boolean survives(int lost) {
    int core = lost & parts[code.groups()];
    int hit = 0;
    for (int group = 0; group < code.groups(); group++) {
      if (Integer.bitCount(lost & parts[group]) > 1) {
        core |= lost & parts[group];
        hit++;
      }
    }
    int size = Integer.bitCount(core);
    if (!hasEnoughGlobals(size, hit) || isSurelySafe(size, hit)) {
      return hasEnoughGlobals(size, hit);
    }
    Span span = checks.emptySpan();
    return BitSet.valueOf(new long[] {Integer.toUnsignedLong(core)}).stream().allMatch(span::add);
  }

  /** By the number of lost places, the patterns that it survives. */
  long[] countSurvived() {
    long[] survived = new long[code.nodes() + 1];
    int groupPlaces = Integer.bitCount(parts[0]);
    for (int hit = 0; hit <= code.groups(); hit++) {
      for (int size = 0; hasEnoughGlobals(size, hit); size++) {
        long safe = safeCores(size, hit);
        for (int lone = 0; lone <= code.groups() - hit; lone++) {
          survived[size + lone] +=
              safe * choose(code.groups() - hit, lone) * ArithmeticUtils.pow(groupPlaces, lone);
        }
      }
    }
    return survived;
  }

  /** Whether {@link #countSurvived} tried every core that needed it. */
  boolean isExact() {
    return exact;
  }

  /** No fewer lost places can be fatal. */
  int fewestFatal() {
    return code.globals() + 2;
  }

  private boolean hasEnoughGlobals(int size, int hit) {
    return size - hit <= code.globals();
  }

  private boolean isSurelySafe(int size, int hit) {
    return size < fewestFatal() || hit <= 1;
  }

  private long safeCores(int size, int hit) {
    long count = cores[0][size][hit];
    if (isSurelySafe(size, hit)) {
      return count;
    }
    long effort = size == fewestFatal() && hit == 2 ? EFFORT_FOR_SMALLEST : 1;
    if (count <= effort * MOST_TRIED) {
      return LongStream.range(0, count).filter(index -> survives(core(index, size, hit))).count();
    }
    exact = false;
    long samples = effort * SAMPLES;
    long safe = random.longs(samples, 0, count).filter(i -> survives(core(i, size, hit))).count();
    return count * safe / samples;
  }

  /** Of the cores from a part on, those that have so many places in that part. */
  private long coresWith(int part, int here, int size, int hit) {
    boolean isLoneLoss = here == 1 && part < code.groups();
    int hitLater = hit - hits(part, here);
    return isLoneLoss || hitLater < 0
        ? 0
        : choose(Integer.bitCount(parts[part]), here) * cores[part + 1][size - here][hitLater];
  }

  private int hits(int part, int lost) {
    return part < code.groups() && lost > 1 ? 1 : 0;
  }

  /** The core that has a number, among those of its size and hit groups. */
  private int core(long number, int size, int hit) {
    int core = 0;
    for (int part = 0; part < parts.length; part++) {
      int here = 0;
      while (number >= coresWith(part, here, size, hit)) {
        number -= coresWith(part, here++, size, hit);
      }
      long subsets = choose(Integer.bitCount(parts[part]), here);
      core |= subset(parts[part], here, number % subsets);
      number /= subsets;
      size -= here;
      hit -= hits(part, here);
    }
    return core;
  }

  /** The subset that has a number, among those of its size. */
  private static int subset(int places, int size, long number) {
    if (size == 0) {
      return 0;
    }
    int first = Integer.lowestOneBit(places);
    long withFirst = choose(Integer.bitCount(places) - 1, size - 1);
    return number < withFirst
        ? first | subset(places ^ first, size - 1, number)
        : subset(places ^ first, size, number - withFirst);
  }

  private static long choose(int of, int chosen) {
    return chosen > of ? 0 : CombinatoricsUtils.binomialCoefficient(of, chosen);
  }
}
