package io.simplexq.emulator.node;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.simplexq.emulator.disk.DataDirectory;
import io.simplexq.emulator.disk.Identity;
import io.simplexq.emulator.failure.FailureException;
import io.simplexq.emulator.wire.Link;
import io.simplexq.emulator.wire.Message;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** A node's data directory, if it has one, behind a thread that keeps it off the event loop. */
final class DiskWorker implements AutoCloseable {
  /** Work on the directory, and the message that it results in. */
  interface Job {
    Message run(DataDirectory directory) throws IOException;
  }

  private final @Nullable DataDirectory directory;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("disk", true));

  DiskWorker(@Nullable Path dataDir) {
    directory = dataDir == null ? null : DataDirectory.open(dataDir);
  }

  boolean exists() {
    return directory != null;
  }

  /** The directory, which must exist. Only a job may do more with it than ask its identity. */
  DataDirectory directory() {
    return requireNonNull(directory);
  }

  Optional<Identity> identity() {
    return Optional.ofNullable(directory).flatMap(DataDirectory::identity);
  }

  /** Runs jobs in order. One that fails results in a refusal that gives the cause. */
  CompletableFuture<Message> submit(Job job) {
    if (thread.isShutdown()) {
      return CompletableFuture.completedFuture(new Link.Refused("it is shutting down"));
    }
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return job.run(directory());
          } catch (IOException | RuntimeException e) {
            return new Link.Refused(FailureException.describe(e));
          }
        },
        thread);
  }

  @Override
  public void close() {
    CompletableFuture<Message> closed =
        submit(
            open -> {
              open.close();
              return new Link.Done();
            });
    thread.shutdown();
    closed.join();
  }
}
