package io.simplexq.model.deployment;

import static io.simplexq.model.text.BadInputException.quote;

import io.simplexq.model.code.Code;
import io.simplexq.model.text.BadInputException;

/**
 * Each stripe lies on distinct nodes, {@code n1} and up, drawn by a hash of the seed and its
 * number. So nothing is stored for it.
 */
public record ScatteredPlacement(Code code, int nodes, long seed) implements Placement {
  public static final int MAX_NODES = 10_000;

  /** The index, under the seed, of placement's random key. No other stream uses it. */
  private static final long PLACEMENT_KEY = 1L << 40;

  @Override
  public int[] nodesOf(long stripe) {
    long key = KeyedRandom.key(KeyedRandom.key(seed, PLACEMENT_KEY), stripe);
    int[] chosen = new int[code.nodes()];
    for (int draw = 0, place = 0; place < chosen.length; draw++) {
      chosen[place] = (int) (KeyedRandom.uniform(key, draw) * nodes);
      int first = 0;
      while (chosen[first] != chosen[place]) {
        first++;
      }
      if (first == place) {
        place++;
      }
    }
    return chosen;
  }

  @Override
  public String nodeName(int node) {
    return "n" + (node + 1);
  }

  @Override
  public int nodeNamed(String name) {
    String text = name.strip();
    int number = text.matches("[nN]\\d{1,9}") ? Integer.parseInt(text.substring(1)) : 0;
    if (number < 1 || number > nodes) {
      throw new BadInputException(
          "the cluster has no node " + quote(name) + "; its nodes are n1 to n" + nodes);
    }
    return number - 1;
  }
}
