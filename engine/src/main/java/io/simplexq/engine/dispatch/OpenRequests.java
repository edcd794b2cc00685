package io.simplexq.engine.dispatch;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The open requests in order of arrival, linked through themselves so that leaving is cheap. */
final class OpenRequests {
  private @Nullable Request newest;
  private int size;

  void add(Request request) {
    request.older = newest;
    if (newest != null) {
      newest.newer = request;
    }
    newest = request;
    size++;
  }

  void remove(Request request) {
    if (request.older != null) {
      request.older.newer = request.newer;
    }
    if (request.newer != null) {
      request.newer.older = request.older;
    } else {
      newest = request.older;
    }
    request.older = null;
    request.newer = null;
    size--;
  }

  int size() {
    return size;
  }

  /** A copy, oldest first. */
  Iterable<Request> snapshot() {
    Deque<Request> all = new ArrayDeque<>(size);
    for (Request request = newest; request != null; request = request.older) {
      all.addFirst(request);
    }
    return all;
  }
}
