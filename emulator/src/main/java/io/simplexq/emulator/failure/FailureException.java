package io.simplexq.emulator.failure;

import static java.util.Objects.requireNonNull;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Something could not be done. The message is written for the user, and needs no stack trace. */
public final class FailureException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public FailureException(String message) {
    super(message);
  }

  /** One line for each reason. */
  public FailureException(Collection<String> reasons) {
    this(String.join("\n", reasons));
  }

  /** Says what could not be done, followed by the cause in plain words. */
  public FailureException(String attempt, Throwable cause) {
    super(attempt + ": " + describe(cause), cause);
  }

  public FailureException followedBy(String advice) {
    return new FailureException(getMessage() + "\n" + advice);
  }

  /** The cause in plain words, without class names or the wrappers of futures. */
  public static String describe(Throwable thrown) {
    if (thrown instanceof CompletionException || thrown instanceof UncheckedIOException) {
      return describe(requireNonNull(thrown.getCause()));
    }
    if (thrown instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (thrown instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (thrown instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    String message =
        thrown instanceof FileSystemException file ? file.getReason() : thrown.getMessage();
    // Netty's native errors start with the system call, as in "bind(..) failed with error(-98): ".
    return message == null
        ? thrown.getClass().getSimpleName()
        : message.replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "");
  }

  /** Waits for a result. A failure is thrown as itself, not wrapped. */
  public static <T> T await(CompletableFuture<T> future) {
    try {
      return future.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
