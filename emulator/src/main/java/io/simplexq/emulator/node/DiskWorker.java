package io.simplexq.emulator.node;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.simplexq.emulator.disk.DataDirectory;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Message;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A node's data directory, behind a thread that keeps it off the event loop. */
final class DiskWorker implements AutoCloseable {
  /** Work on the directory, and the message that it results in. */
  interface Job {
    Message run(DataDirectory directory) throws IOException;
  }

  /** Only a job may do more with it than ask its identity. */
  final DataDirectory directory;

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("disk", true));

  DiskWorker(Path dataDir) {
    directory = DataDirectory.open(dataDir);
  }

  /** Runs jobs in order. One that fails results in a refusal that gives the cause. */
  CompletableFuture<Message> submit(Job job) {
    if (thread.isShutdown()) {
      return CompletableFuture.completedFuture(new Link.Refused("it is shutting down"));
    }
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return job.run(directory);
          } catch (IOException | RuntimeException e) {
            return new Link.Refused(FailureException.describe(e));
          }
        },
        thread);
  }

  /** Closes something that uses the directory, after the jobs so far. */
  CompletableFuture<Message> closeInTurn(Closeable user) {
    return submit(
        open -> {
          user.close();
          return new Link.Done();
        });
  }

  @Override
  public void close() {
    CompletableFuture<Message> closed = closeInTurn(directory::close);
    thread.shutdown();
    closed.join();
  }
}
