package io.simplexq.model.theory.paper.lead;

import io.simplexq.model.system.Percentiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the stationary distribution of the lead chain says of latency, wins and starts. */
public final class SteadyState {
  private final Levels chain;
  private final Phases phases;
  private final int top;

  SteadyState(Levels chain) {
    this.chain = chain;
    phases = chain.phases;
    top = chain.top;
  }

  /** The probability of each level over the arrival rate, which stays finite at a rate of 0. */
  private double[] secondsPerRequest() {
    double[] levels = chain.probabilities();
    double[] seconds = new double[top + 1];
    for (int level = 1; level <= top; level++) {
      seconds[level] = levels[level - 1] / chain.departureRate[level];
    }
    seconds[top] /= 1 - chain.decay();
    return seconds;
  }

  /** By Little's law. */
  public double meanLatency() {
    double[] seconds = secondsPerRequest();
    return IntStream.rangeClosed(1, top).mapToDouble(level -> level * seconds[level]).sum()
        + seconds[top] * chain.decay() / (1 - chain.decay());
  }

  /** The percentiles, unless the nodes' rates are too far apart to follow in the time allowed. */
  public @Nullable Percentiles percentiles() {
    return new TaggedRequest(chain).percentiles(meanLatency());
  }

  /** The paper's w_s: the systematic node completes requests whenever there are any. */
  public double systematicWins() {
    return Math.min(1, phases.rates.systematic() * Arrays.stream(secondsPerRequest()).sum());
  }

  /** The paper's f_j. A request starts on arriving at an empty system, or at a departure. */
  public List<Double> startTypes() {
    double[] seconds = secondsPerRequest();
    double[] types = new double[phases.rates.groups().size() + 1];
    types[0] = chain.probabilities()[0];
    for (int level = 2; level <= top; level++) {
      for (int phase = 0; phase < chain.given[level].length; phase++) {
        types[phases.groupsWithLead[phases.afterDeparture[phase]]] +=
            seconds[level] * chain.given[level][phase] * phases.departureRate[phase];
      }
    }
    return Arrays.stream(types).boxed().toList();
  }

  /** A number of requests and the first group's lead, with their probability. */
  public record State(int requests, int lead, double probability) {}

  /** The likeliest states of a chain with one group. */
  public List<State> likeliestStates(int count) {
    double[] levels = chain.probabilities();
    List<State> states = new ArrayList<>();
    for (int level = 0; level < top; level++) {
      for (int phase = 0; phase < chain.given[level].length; phase++) {
        double probability = levels[level] * chain.given[level][phase];
        int lead = phases.firstLead[phase];
        if (lead != 0 && phases.rates.groups().get(0).isEven()) {
          probability /= 2; // The phase stands for either node being ahead.
          states.add(new State(level, -lead, probability));
        }
        states.add(new State(level, lead, probability));
      }
    }
    states.sort(Comparator.comparingDouble(State::probability).reversed());
    return states.stream().filter(state -> state.probability > 0).limit(count).toList();
  }
}
