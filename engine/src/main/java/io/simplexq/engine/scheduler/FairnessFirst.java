package io.simplexq.engine.scheduler;

import io.simplexq.engine.dispatch.Dispatcher;
import io.simplexq.engine.dispatch.Request;
import io.simplexq.engine.dispatch.Scheduler;
import io.simplexq.model.deployment.RequestClass;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/**
 * Queues every request at its systematic node. When a hot one enters service there, opportunistic
 * copies start at each group that is idle at that instant. A request whose systematic node is down
 * queues at the least loaded group instead, and gets no further copies.
 */
final class FairnessFirst implements Scheduler {
  /** Mirrors one systematic node's queue: its head enters service when the one before it ends. */
  private static final class Line {
    final Deque<Request> requests = new ArrayDeque<>();
    long freeNanos;
  }

  /** By node. */
  private Map<Integer, Line> lines = new HashMap<>();

  @Override
  public void dispatch(Request request, long nowNanos, Dispatcher sets) {
    Line line = lineOf(request);
    if (request.isResent()) {
      line.requests.remove(request);
    }
    if (!sets.isUsable(request, 0)) {
      new ShortestQueue().dispatch(request, nowNanos, sets);
      return;
    }
    sets.send(request, 0, nowNanos);
    line.requests.add(request);
    if (line.requests.size() == 1) {
      entersService(request, Math.max(nowNanos, line.freeNanos), sets);
    }
  }

  @Override
  public void ended(Request request, long atNanos, Dispatcher sets) {
    Line line = lineOf(request);
    if (!request.equals(line.requests.peek())) {
      return;
    }
    line.freeNanos = atNanos;
    while (!line.requests.isEmpty() && !line.requests.element().isOpen()) {
      line.requests.remove();
    }
    Request next = line.requests.peek();
    if (next != null) {
      entersService(next, Math.max(atNanos, next.arrivalNanos()), sets);
    }
  }

  @Override
  public void takeOver(Scheduler previous) {
    if (previous instanceof FairnessFirst same) {
      lines = same.lines;
    }
  }

  private static void entersService(Request request, long atNanos, Dispatcher sets) {
    for (int set = 1; request.type() != RequestClass.COLD && set < request.setCount(); set++) {
      if (sets.isIdle(request, set, atNanos)) {
        sets.offer(request, set, atNanos);
      }
    }
  }

  private Line lineOf(Request request) {
    return lines.computeIfAbsent(request.node(request.set(0).places()[0]), node -> new Line());
  }
}
