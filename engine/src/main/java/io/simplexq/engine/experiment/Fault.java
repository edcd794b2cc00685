package io.simplexq.engine.experiment;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.stream.Collectors.joining;

import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Placement;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A node that is down, or slow by a factor, for a while.
 *
 * @param slowdown {@link #DOWN}, or the factor on its service times
 * @param fromNanos {@link #ALWAYS} for a fault that is there from the start of the warm-up
 */
public record Fault(int node, double slowdown, long fromNanos, long untilNanos) {
  public static final double DOWN = Double.POSITIVE_INFINITY;
  public static final long ALWAYS = -Times.NEVER;

  private static final Pattern FORM =
      Pattern.compile("(?i)([^=]+)=\\s*(?:down|slow:([^@]+))\\s*(?:@(.+?)(?:\\.\\.(.*))?)?");

  /**
   * Reads {@code NODE=down} or {@code NODE=slow:4}, then perhaps {@code @5s..10s} or {@code @5s}.
   */
  public static Fault parse(String text, Placement placement) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      throw new BadInputException(
          quote(text) + " is not a fault; write one such as a=down@5s..10s or a+b=slow:4");
    }
    double slowdown = parts.group(2) == null ? DOWN : Numbers.parse(parts.group(2));
    if (slowdown != DOWN && !(slowdown >= 1 && slowdown <= 1000)) {
      throw new BadInputException(
          quote(text) + " has a factor out of range; use one from 1 to 1000");
    }
    long from = parts.group(3) == null ? ALWAYS : Times.toNanos(Times.parseSeconds(parts.group(3)));
    boolean open = parts.group(4) == null || parts.group(4).isBlank();
    long until = open ? Times.NEVER : Times.toNanos(Times.parseSeconds(parts.group(4)));
    if (until <= from) {
      throw new BadInputException(quote(text) + " does not end after it starts; write FROM..UNTIL");
    }
    return new Fault(placement.nodeNamed(parts.group(1).strip()), slowdown, from, until);
  }

  public boolean isDown() {
    return slowdown == DOWN;
  }

  public boolean isPermanent() {
    return fromNanos == ALWAYS && untilNanos == Times.NEVER;
  }

  public boolean overlaps(long startNanos, long endNanos) {
    return fromNanos < endNanos && untilNanos > startNanos;
  }

  /** Such as {@code a+b down} or {@code c slow x4}. */
  public String describe(Placement placement) {
    return placement.nodeName(node)
        + (isDown() ? " down" : " slow x" + Numbers.format(slowdown, 4));
  }

  public static Set<Integer> downNodes(List<Fault> faults) {
    return faults.stream().filter(Fault::isDown).map(Fault::node).collect(Collectors.toSet());
  }

  /** A deployment in which the slow ones among some faults are in force. */
  public static Deployment slowed(Deployment deployment, List<Fault> faults) {
    Deployment slowed = deployment;
    for (Fault fault : faults) {
      if (!fault.isDown()) {
        slowed = slowed.withService(fault.node, slowed.service(fault.node).scaled(fault.slowdown));
      }
    }
    return slowed;
  }

  /** Such as "n1 down, n2 slow x4". */
  public static String describe(List<Fault> faults, Placement placement) {
    List<String> all = faults.stream().map(fault -> fault.describe(placement)).distinct().toList();
    return all.stream().limit(4).collect(joining(", "))
        + (all.size() > 4 ? " and " + (all.size() - 4) + " more" : "");
  }
}
