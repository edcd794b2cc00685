package io.simplexq.loadgen.study.plan;

import io.simplexq.loadgen.config.OptionKey;
import io.simplexq.loadgen.config.Options;
import io.simplexq.model.code.Code;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.text.BadInputException;
import io.simplexq.model.text.Numbers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tries codes from the cheapest up, each under every scheduler, until enough of them meet the
 * targets. On a cluster the nodes are given, so a code costs its storage. Otherwise it costs its
 * nodes.
 */
public final class PlanSearch {
  /** Once so many codes meet the targets safely, dearer ones are not tried. */
  private static final int ENOUGH_CODES = 3;

  /** Nor are those that come so many places after the first that does. */
  private static final int CODES_PAST_THE_WINNER = 30;

  /** Codes are tried side by side, until they make so many candidates. */
  private static final int BATCH_CANDIDATES = 6;

  /** The codes that are shown though they miss, unless the codes were named. */
  private static final int NEAR_MISSES = 4;

  /** A highest rate is good to two digits. Among equals, the one furthest inside its targets. */
  private static final Comparator<Plan.Choice> BY_HEADROOM =
      Comparator.comparingDouble((Plan.Choice choice) -> -roughly(choice.limit().hotRate()))
          .thenComparingDouble(Plan.Choice::shortfall);

  private final Question question;
  private final Predicate<Code> tolerates;
  private final ObjDoubleConsumer<String> progress;
  private final Comparator<Code> cost;
  private final Map<Plan.Sieve, Integer> sieved = new EnumMap<>(Plan.Sieve.class);
  private final List<Plan.Choice> meeting = new ArrayList<>();

  // Each code that misses is in one of these, with the scheduler that came nearest.
  private final List<Plan.Choice> missing = new ArrayList<>();
  private final List<Candidate.Rejection> rejected = new ArrayList<>();

  private @Nullable BadInputException firstRefusal;

  /**
   * A search, for one use.
   *
   * @param tolerates whether a code survives the losses that are asked for
   * @param progress hears what is being tried, and the share of the codes that come before it
   */
  public PlanSearch(
      Question question, Predicate<Code> tolerates, ObjDoubleConsumer<String> progress) {
    this.question = question;
    this.tolerates = tolerates;
    this.progress = progress;
    Comparator<Code> byNodes = Comparator.comparingInt(Code::nodes);
    Comparator<Code> byStorage = Comparator.comparingDouble(Code::storageOverhead);
    this.cost =
        question.usual.cluster() != null
            ? byStorage.thenComparing(byNodes)
            : byNodes.thenComparing(byStorage);
  }

  public Plan among(List<Code> codes) {
    List<Code> sorted = codes.stream().sorted(cost).toList();
    int end = sorted.size();
    for (int next = 0; next < end && safeCodes() < ENOUGH_CODES; ) {
      progress.accept("trying " + sorted.get(next).spec(), (double) next / end);
      List<List<Candidate>> batch = new ArrayList<>();
      while (next < end && batch.stream().mapToInt(List::size).sum() < BATCH_CANDIDATES) {
        batch.add(candidates(sorted.get(next++)));
      }
      admit(batch.parallelStream().flatMap(code -> sieve(code).stream()).toList());
      end = safeCodes() == 0 ? end : Math.min(end, next + CODES_PAST_THE_WINNER);
    }
    if (firstRefusal != null && meeting.isEmpty() && missing.isEmpty() && rejected.isEmpty()) {
      throw firstRefusal;
    }
    progress.accept("trying the nearest misses", 1);
    List<Plan.Choice> near = nearMisses();
    // A short run may have been wrong, and the trial has the last word.
    admit(near.stream().filter(Plan.Choice::meets).toList());
    List<Plan.Choice> choices = new ArrayList<>(meeting);
    choices.sort(ranking());
    choices.addAll(near.stream().filter(choice -> !choice.meets()).toList());
    return new Plan(question, choices, sorted, sieved, onDisks(choices.get(0), sorted));
  }

  /** None if the code is ruled out before any is built. */
  private List<Candidate> candidates(Code code) {
    try {
      if (tolerates.test(code)) {
        return question.candidates(code, Options.NONE);
      }
      sieved.merge(Plan.Sieve.TOLERANCE, 1, Integer::sum);
    } catch (BadInputException refusal) {
      if (isNamed()) {
        throw refusal;
      }
      firstRefusal = firstRefusal == null ? refusal : firstRefusal;
      sieved.merge(Plan.Sieve.OPTIONS, 1, Integer::sum);
    }
    return List.of();
  }

  /** Those of one code's candidates that meet the targets. Codes may be sieved at once. */
  private List<Plan.Choice> sieve(List<Candidate> candidates) {
    List<Optional<Candidate.Rejection>> screened =
        candidates.parallelStream().map(Candidate::screen).toList();
    List<Plan.Choice> tried =
        IntStream.range(0, candidates.size())
            .parallel()
            .filter(i -> screened.get(i).isEmpty())
            .mapToObj(i -> candidates.get(i).choice())
            .toList();
    List<Plan.Choice> good = tried.stream().filter(Plan.Choice::meets).toList();
    List<Candidate.Rejection> out = screened.stream().flatMap(Optional::stream).toList();
    synchronized (this) {
      if (!tried.isEmpty()) {
        sieved.merge(Plan.Sieve.TRIAL, 1, Integer::sum);
        tried.stream().filter(any -> good.isEmpty()).min(byNearness()).ifPresent(missing::add);
      } else if (!out.isEmpty()) {
        sieved.merge(
            Collections.max(out.stream().map(Candidate.Rejection::by).toList()), 1, Integer::sum);
        rejected.add(Collections.min(out, byGuess()));
      }
    }
    return good.parallelStream().map(Plan.Choice::withLimit).toList();
  }

  /** One that would win must first hold in the very runs that its check commands make. */
  private void admit(List<Plan.Choice> good) {
    for (Plan.Choice choice : good.stream().sorted(ranking()).toList()) {
      boolean leads = meeting.stream().allMatch(other -> ranking().compare(choice, other) < 0);
      Plan.Choice judged = leads ? choice.candidate().confirmed(choice) : choice;
      (judged.meets() ? meeting : missing).add(judged);
    }
  }

  /** Of the codes that are no dearer than the winner, unless they were named. */
  private List<Plan.Choice> nearMisses() {
    Optional<Code> winner = meeting.stream().min(ranking()).map(Plan.Choice::code);
    Predicate<Code> matters =
        code -> isNamed() || winner.isEmpty() || cost.compare(code, winner.get()) <= 0;
    int shown = isNamed() ? Integer.MAX_VALUE : NEAR_MISSES;
    // A rejection's shortfall is a guess, so where the nearest is the answer, more are tried.
    List<Plan.Choice> late =
        rejected.stream()
            .filter(one -> matters.test(one.candidate().experiment.code()))
            .sorted(byGuess())
            .limit((winner.isEmpty() ? 3L : 1L) * shown)
            .toList()
            .parallelStream()
            .map(one -> one.candidate().choice())
            .toList();
    return Stream.concat(missing.stream().filter(one -> matters.test(one.code())), late.stream())
        .sorted(byNearness())
        .limit(shown)
        .toList()
        .parallelStream()
        // The highest rate is of latency alone, so it says nothing of a miss by a rebuild.
        .map(one -> one.main().meets() && !one.meets() ? one : one.withLimit())
        .toList();
  }

  /** Null unless the winner met the targets with free cancellation. */
  private Plan.@Nullable OnDisks onDisks(Plan.Choice winner, List<Code> sorted) {
    if (!winner.meets() || question.usual.device().cancel() != CancelMode.ALL) {
      return null;
    }
    if (!winner.result().stage().setting().races()) {
      return new Plan.OnDisks(true, null);
    }
    Options waiting = Options.NONE.with(OptionKey.CANCEL, CancelMode.WAITING.label());
    for (Code code : sorted.subList(sorted.indexOf(winner.code()), sorted.size())) {
      progress.accept("trying %s with --cancel waiting".formatted(code.spec()), 1);
      List<Plan.Choice> good =
          candidatesIfAny(code, waiting).parallelStream()
              .filter(candidate -> candidate.screen().isEmpty())
              .map(candidate -> candidate.choice())
              .filter(Plan.Choice::isSafe)
              .toList();
      if (!good.isEmpty()) {
        boolean holds = good.stream().anyMatch(one -> one.name().equals(winner.name()));
        return new Plan.OnDisks(holds, holds ? null : Collections.min(good, byNearness()));
      }
    }
    return new Plan.OnDisks(false, null);
  }

  private List<Candidate> candidatesIfAny(Code code, Options more) {
    try {
      return tolerates.test(code) ? question.candidates(code, more) : List.of();
    } catch (BadInputException refusal) {
      return List.of();
    }
  }

  private Comparator<Plan.Choice> ranking() {
    return Comparator.comparing(Plan.Choice::mayCollapse)
        .thenComparing(Plan.Choice::code, cost)
        .thenComparing(BY_HEADROOM);
  }

  private Comparator<Plan.Choice> byNearness() {
    return Comparator.comparingDouble(Plan.Choice::shortfall)
        .thenComparingDouble(choice -> choice.isOverloaded() ? choice.result().load().share() : 0)
        .thenComparing(Plan.Choice::code, cost);
  }

  private Comparator<Candidate.Rejection> byGuess() {
    return Comparator.comparingDouble(Candidate.Rejection::shortfall)
        .thenComparing(one -> one.candidate().experiment.code(), cost);
  }

  private static double roughly(double rate) {
    return Double.isFinite(rate) ? Numbers.round(rate, 2) : rate;
  }

  private long safeCodes() {
    return meeting.stream().filter(Plan.Choice::isSafe).map(Plan.Choice::code).distinct().count();
  }

  private boolean isNamed() {
    return question.input.written().has(OptionKey.CODE);
  }
}
