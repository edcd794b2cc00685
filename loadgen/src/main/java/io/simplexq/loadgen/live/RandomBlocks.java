package io.simplexq.loadgen.live;

import io.simplexq.emulator.client.NodeConnection;
import io.simplexq.emulator.disk.BlockAddress;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Serving;
import io.simplexq.model.code.Blocks;
import io.simplexq.model.code.Code;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Seeded random symbols, which the generator encodes and the nodes keep in memory. */
final class RandomBlocks implements BlockSource {
  private static final int BYTES_PER_NODE = 1 << 20;

  private final Code code;
  private final byte[][][] stripes;

  RandomBlocks(Code code, int blockBytes, long seed) {
    this.code = code;
    this.stripes =
        new byte[Math.max(2, Math.min(16, BYTES_PER_NODE / blockBytes))][code.symbols()]
            [blockBytes];
    SplittableRandom random = new SplittableRandom(seed);
    Stream.of(stripes).flatMap(Stream::of).forEach(random::nextBytes);
  }

  @Override
  public int stripes() {
    return stripes.length;
  }

  @Override
  public int blockBytes() {
    return stripes[0][0].length;
  }

  @Override
  public boolean matches(int stripe, int symbol, byte[] decoded) {
    return Arrays.equals(decoded, stripes[stripe][symbol]);
  }

  @Override
  public @Nullable BlockAddress stored() {
    return null;
  }

  @Override
  public void load(NodeConnection node, int place) {
    Stream.of(stripes)
        .map(
            symbols ->
                node.call(new Serving.Load(Blocks.encode(code, place, symbols)), Link.Done.class))
        .toList()
        .forEach(FailureException::await);
  }
}
