package io.simplexq.engine.sim;

import static io.simplexq.model.text.Times.NEVER;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class DeadlineTreeTest {
  @Property(seed = "1", tries = 60)
  void findsTheFirstOfTheEarliest(
      @ForAll @IntRange(min = 1, max = 600) int nodes, @ForAll long seed) {
    Random random = new Random(seed);
    DeadlineTree tree = new DeadlineTree(nodes);
    List<Long> plain = new ArrayList<>(Collections.nCopies(nodes, NEVER));
    for (int step = 0; step < 500; step++) {
      int node = random.nextBoolean() ? random.nextInt(nodes) : tree.earliest();
      plain.set(node, random.nextInt(5) == 0 ? NEVER : random.nextLong(50));
      tree.set(node, plain.get(node));
      assertThat(tree.earliest()).isEqualTo(plain.indexOf(Collections.min(plain)));
    }
  }
}
