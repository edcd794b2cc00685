package io.simplexq.emulator.store;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.StandardOpenOption;
import java.nio.file.WatchService;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.spi.FileSystemProvider;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Puts a {@link SimulatedDisk} behind {@code java.nio.file}, so that the product's own calls of
 * {@code FileChannel.force} are the ones under test. It has only what a data directory uses.
 */
final class SimulatedFileSystem extends FileSystem {
  private final SimulatedDisk disk;
  private final Provider provider = new Provider();

  SimulatedFileSystem(SimulatedDisk disk) {
    this.disk = disk;
  }

  @Override
  public Path getPath(String text, String... more) {
    return proxy(
        Path.class,
        (self, method, arguments) ->
            switch (method.getName()) {
              case "getFileSystem" -> this;
              case "toString" -> text;
              case "toAbsolutePath" -> self;
              case "resolve" -> getPath(text + "/" + arguments[0]);
              case "getParent" -> text.equals("/") ? null : getPath(SimulatedDisk.parent(text));
              case "getFileName" -> getPath(text.substring(text.lastIndexOf('/') + 1));
              default -> throw new UnsupportedOperationException(method.getName());
            });
  }

  @Override
  public FileSystemProvider provider() {
    return provider;
  }

  @Override
  public void close() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isOpen() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isReadOnly() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getSeparator() {
    return disk.windows ? "\\" : "/";
  }

  @Override
  public Iterable<Path> getRootDirectories() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Iterable<FileStore> getFileStores() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Set<String> supportedFileAttributeViews() {
    throw new UnsupportedOperationException();
  }

  @Override
  public PathMatcher getPathMatcher(String pattern) {
    throw new UnsupportedOperationException();
  }

  @Override
  public UserPrincipalLookupService getUserPrincipalLookupService() {
    throw new UnsupportedOperationException();
  }

  @Override
  public WatchService newWatchService() {
    throw new UnsupportedOperationException();
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  private final class Provider extends FileSystemProvider {
    @Override
    public FileChannel newFileChannel(
        Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
        throws IOException {
      if (disk.windows && Files.isDirectory(path)) {
        throw new AccessDeniedException(path.toString());
      }
      if (options.contains(StandardOpenOption.CREATE_NEW)
          || (options.contains(StandardOpenOption.CREATE) && !disk.exists(path.toString()))) {
        disk.create(path.toString(), false);
      } else if (options.contains(StandardOpenOption.TRUNCATE_EXISTING)) {
        delete(path);
        disk.create(path.toString(), false);
      }
      return new SimulatedChannel(disk, path.toString());
    }

    @Override
    public FileChannel newByteChannel(
        Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
        throws IOException {
      return newFileChannel(path, options);
    }

    @Override
    public DirectoryStream<Path> newDirectoryStream(
        Path directory, DirectoryStream.Filter<? super Path> filter) {
      List<Path> files =
          disk.list(directory.toString()).stream().map(SimulatedFileSystem.this::getPath).toList();
      return new DirectoryStream<>() {
        @Override
        public Iterator<Path> iterator() {
          return files.iterator();
        }

        @Override
        public void close() {}
      };
    }

    @Override
    public void createDirectory(Path path, FileAttribute<?>... attributes) throws IOException {
      disk.create(path.toString(), true);
    }

    @Override
    public void delete(Path path) throws IOException {
      disk.rename(path.toString(), null);
    }

    @Override
    public void move(Path from, Path to, CopyOption... options) throws IOException {
      disk.rename(from.toString(), to.toString());
    }

    @Override
    public void checkAccess(Path path, AccessMode... modes) throws IOException {
      disk.find(path.toString());
    }

    /** The only attribute is whether the path is a directory. */
    @Override
    public <A extends BasicFileAttributes> A readAttributes(
        Path path, Class<A> type, LinkOption... options) throws IOException {
      boolean directory = disk.find(path.toString()).isDirectory();
      return proxy(type, (self, method, arguments) -> directory);
    }

    @Override
    public String getScheme() {
      throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem newFileSystem(URI uri, Map<String, ?> settings) {
      throw new UnsupportedOperationException();
    }

    @Override
    public FileSystem getFileSystem(URI uri) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Path getPath(URI uri) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void copy(Path from, Path to, CopyOption... options) {
      throw new UnsupportedOperationException();
    }

    @Override
    public boolean isSameFile(Path one, Path other) {
      throw new UnsupportedOperationException();
    }

    @Override
    public boolean isHidden(Path path) {
      throw new UnsupportedOperationException();
    }

    @Override
    public FileStore getFileStore(Path path) {
      throw new UnsupportedOperationException();
    }

    @Override
    public <V extends FileAttributeView> V getFileAttributeView(
        Path path, Class<V> type, LinkOption... options) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Map<String, Object> readAttributes(Path path, String names, LinkOption... options) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void setAttribute(Path path, String name, Object value, LinkOption... options) {
      throw new UnsupportedOperationException();
    }
  }
}
