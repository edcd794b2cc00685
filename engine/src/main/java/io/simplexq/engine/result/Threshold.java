package io.simplexq.engine.result;

import static io.simplexq.model.text.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import io.simplexq.engine.stats.Statistic;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import io.simplexq.model.text.Times;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An upper limit on some figure of a result: {@code hot.p99<50ms}, {@code cold.error<5%} (the
 * mean's distance from the prediction), {@code failed<1} or {@code hot.failed<0.1%}.
 *
 * @param type null for a count over every class
 * @param figure a {@link Statistic}'s label, {@code error}, {@code failed} or {@code corrupt}
 */
public record Threshold(
    String text,
    @Nullable RequestClass type,
    String figure,
    boolean orEqual,
    double limit,
    boolean percent) {

  private static final Pattern FORM =
      Pattern.compile(
          "(?:(all|hot|cold)\\.(mean|p50|p90|p95|p99|p999|error|failed|corrupt)|(failed|corrupt))(<=?|==?(?=0%?$))(.+)");

  /**
   * A limit is unknown where the result cannot tell, as from too few requests. That is not met
   * either.
   */
  public enum Judgement {
    MET,
    MISSED,
    UNKNOWN
  }

  /** How a result fared. */
  public record Check(
      Threshold threshold, Judgement judgement, OptionalDouble value, String found) {
    public boolean met() {
      return judgement == Judgement.MET;
    }
  }

  public static Threshold parse(String text) {
    Matcher parts =
        FORM.matcher(text.toLowerCase(Locale.ROOT).replaceAll("\\s", "").replace("p99.9", "p999"));
    if (!parts.matches()) {
      throw new BadInputException(
          quote(text)
              + " is not a limit; write hot., cold. or a cluster's all., then mean, p50, p90, p95,"
              + " p99, p999 or error, then < and a value, such as 'hot.p99<50ms' or 'hot.error<5%';"
              + " or 'failed<1'");
    }
    RequestClass type =
        parts.group(1) == null
            ? null
            : RequestClass.valueOf(parts.group(1).toUpperCase(Locale.ROOT));
    String figure = type == null ? parts.group(3) : parts.group(2);
    String value = parts.group(5);
    boolean percent = value.endsWith("%");
    if (figure.equals("error") && !percent) {
      throw new BadInputException(
          quote(text) + " has no percent sign; write one such as 'hot.error<5%'");
    }
    boolean isTime = figure.matches("mean|p\\d+");
    double limit =
        isTime
            ? Times.parseSeconds(value)
            : Numbers.parse(value.replaceFirst("%$", "")) / (percent ? 100 : 1);
    if (limit < 0 || (limit == 0 && parts.group(4).equals("<"))) {
      throw new BadInputException(quote(text) + " can never hold; for none at all, write <=0");
    }
    return new Threshold(text.strip(), type, figure, !parts.group(4).equals("<"), limit, percent);
  }

  /** The latency that it limits, if it limits one. */
  public Optional<Statistic> statistic() {
    return Stream.of(Statistic.values())
        .filter(statistic -> statistic.label().equals(figure))
        .findFirst();
  }

  /** How long a system's Poisson traffic must last for this limit on a latency to be checked. */
  public double secondsToTell(Deployment deployment) {
    int needed = statistic().orElseThrow().fewestRequests();
    double rate = deployment.rate(requireNonNull(type));
    // Five deviations more, so that the count does not fall short by chance.
    return (needed + 5 * Math.sqrt(needed)) / rate;
  }

  /** The text of the same limit on a latency, for a system that is slower by a factor. */
  public String slowedBy(double factor) {
    return factor == 1
        ? text
        : requireNonNull(type).label()
            + "."
            + figure
            + (orEqual ? "<=" : "<")
            + Times.spec(limit * factor);
  }

  public Check check(Result result) {

    return new ThresholdJudge(this).check(result);
  }
}
