package io.simplexq.emulator.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;

/** An open file or directory of a {@link SimulatedDisk}. */
final class SimulatedChannel extends FileChannel {
  private final SimulatedDisk disk;
  private final String path;
  private final SimulatedDisk.Inode inode;
  private int position;

  SimulatedChannel(SimulatedDisk disk, String path) throws IOException {
    this.disk = disk;
    this.path = path;
    this.inode = disk.find(path);
  }

  @Override
  public int read(ByteBuffer target) {
    if (position >= size()) {
      return -1;
    }
    int count = Math.min(target.remaining(), inode.bytes().length - position);
    target.put(inode.bytes(), position, count);
    position += count;
    return count;
  }

  @Override
  public long read(ByteBuffer[] targets, int offset, int length) {
    return read(targets[offset].hasRemaining() ? targets[offset] : targets[offset + length - 1]);
  }

  @Override
  public int write(ByteBuffer source) throws IOException {
    int count = write(source, position);
    position += count;
    return count;
  }

  @Override
  public int write(ByteBuffer source, long offset) throws IOException {
    byte[] data = new byte[source.remaining()];
    source.get(data);
    disk.write(inode, (int) offset, data);
    return data.length;
  }

  @Override
  public void force(boolean metadata) throws IOException {
    disk.force(path, inode);
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public FileChannel position(long offset) {
    position = (int) offset;
    return this;
  }

  @Override
  public long size() {
    return inode.bytes().length;
  }

  @Override
  public FileLock tryLock(long offset, long size, boolean shared) {
    return new FileLock(this, offset, size, shared) {
      @Override
      public boolean isValid() {
        return true;
      }

      @Override
      public void release() {}
    };
  }

  @Override
  protected void implCloseChannel() {}

  @Override
  public int read(ByteBuffer target, long offset) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long write(ByteBuffer[] sources, int offset, int length) {
    throw new UnsupportedOperationException();
  }

  @Override
  public FileChannel truncate(long size) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long transferTo(long offset, long count, WritableByteChannel target) {
    throw new UnsupportedOperationException();
  }

  @Override
  public long transferFrom(ReadableByteChannel source, long offset, long count) {
    throw new UnsupportedOperationException();
  }

  @Override
  public MappedByteBuffer map(MapMode mode, long offset, long size) {
    throw new UnsupportedOperationException();
  }

  @Override
  public FileLock lock(long offset, long size, boolean shared) {
    throw new UnsupportedOperationException();
  }
}
