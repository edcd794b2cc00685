package io.simplexq.model.deployment;

/**
 * How every node serves its queue.
 *
 * @param slots the copies that it serves at once
 */
public record Device(CancelMode cancel, int slots) {
  public static final Device PAPER = new Device(CancelMode.ALL, 1);
  public static final int MAX_SLOTS = 256;
}
