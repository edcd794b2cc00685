package io.simplexq.engine.experiment;

import io.simplexq.engine.dispatch.Setting;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.text.Times;
import java.util.List;
import java.util.function.Supplier;

/**
 * A stretch of time under one setting. The rates run in a line from the setting's to those at the
 * end.
 *
 * @param name empty unless the experiment was given as stages
 * @param findCapacity asked only when needed, because a simulation for it would delay the start
 * @param durationNanos {@link Times#NEVER} if something else ends it
 * @param optimalWeights whether the weights were chosen for this rate, and would differ at another
 */
public record Stage(
    String name,
    Setting setting,
    Supplier<Capacity> findCapacity,
    long durationNanos,
    double endLeadRate,
    double endColdRate,
    boolean optimalWeights) {
  public static Stage steady(String name, Setting setting, Capacity capacity, long durationNanos) {
    return new Stage(
        name,
        setting,
        () -> capacity,
        durationNanos,
        setting.system().hotRate(),
        setting.system().coldRate(),
        false);
  }

  public Stage named(String newName) {
    return new Stage(
        newName, setting, findCapacity, durationNanos, endLeadRate, endColdRate, optimalWeights);
  }

  /** The same with no ramp and no end. */
  public Stage heldAtItsStart() {
    return new Stage(
        name,
        setting,
        findCapacity,
        Times.NEVER,
        system().hotRate(),
        system().coldRate(),
        optimalWeights);
  }

  public Capacity capacity() {
    return findCapacity.get();
  }

  public StorageSystem system() {
    return setting.system();
  }

  public Deployment deployment() {
    return setting.deployment();
  }

  /** The deployment at the rates that the stage ends with. */
  public Deployment deploymentAtEnd() {
    return deployment().withStripe(system().withRates(endLeadRate, endColdRate));
  }

  /** The lead class, and the others that have traffic. */
  public List<RequestClass> classes() {
    return deployment().classes().stream()
        .filter(
            type ->
                type == deployment().leadClass()
                    || deployment().rate(type) + deploymentAtEnd().rate(type) > 0)
        .toList();
  }

  /** The typical service time of the slowest node. */
  public double slowestServiceSeconds() {
    return deployment().services().stream()
        .mapToDouble(Distribution::typicalSeconds)
        .max()
        .orElseThrow();
  }

  public boolean isRamp() {
    return endLeadRate != system().hotRate() || endColdRate != system().coldRate();
  }

  public double endRate(int symbol) {
    return symbol == system().hotSymbol() ? endLeadRate : endColdRate;
  }

  public double peakLeadRate() {
    return Math.max(system().hotRate(), endLeadRate);
  }

  public boolean isLeadStable() {
    return peakLeadRate() == 0 || peakLeadRate() < capacity().leadRate();
  }

  public boolean isStable() {
    return isLeadStable() && !capacity().coldOverloaded();
  }
}
