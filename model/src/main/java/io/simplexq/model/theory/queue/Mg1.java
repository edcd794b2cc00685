package io.simplexq.model.theory.queue;

import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.Moments;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One server, first in, first out, with Poisson arrivals. Not thread-safe. */
public final class Mg1 {
  private final RandomTime service;
  private final Moments moments;
  private final double rate;
  private final Map<Integer, WaitLattice> lattices = new HashMap<>();

  public Mg1(RandomTime service, double rate) {
    this(service, service.moments(), rate);
  }

  public Mg1(Distribution service, double rate) {
    this(RandomTime.of(service), new Moments(service.mean(), service.secondMoment()), rate);
  }

  private Mg1(RandomTime service, Moments moments, double rate) {
    this.service = service;
    this.moments = moments;
    this.rate = rate;
  }

  /** A product in which 0 beats infinity: what never happens costs nothing. */
  public static double times(double share, double value) {
    return share == 0 || value == 0 ? 0 : share * value;
  }

  /** Whether a load is under 1 by more than rounding, so that a rate at capacity is unstable. */
  public static boolean isStable(double load) {
    return load < 1 - 1e-12;
  }

  /** The mean time before service starts, by the Pollaczek-Khinchine formula. */
  public static double meanWait(Moments service, double rate) {
    double load = times(rate, service.mean());
    return isStable(load)
        ? times(rate, service.secondMoment()) / (2 * (1 - load))
        : Double.POSITIVE_INFINITY;
  }

  public static double meanLatency(Moments service, double rate) {
    return service.mean() + meanWait(service, rate);
  }

  public double meanLatency() {
    return meanLatency(moments, rate);
  }

  /** The moments of a time that is each of {@code parts} with the probability in {@code shares}. */
  public static Moments mix(double[] shares, List<Moments> parts) {
    double mean = 0;
    double secondMoment = 0;
    for (int i = 0; i < shares.length; i++) {
      mean += times(shares[i], parts.get(i).mean());
      secondMoment += times(shares[i], parts.get(i).secondMoment());
    }
    return new Moments(mean, secondMoment);
  }

  public boolean isStable() {
    return isStable(load());
  }

  /** The highest stable rate. */
  public double capacity() {
    return 1 / moments.mean();
  }

  /** A positive time of the order of the latency. */
  public double typicalSeconds() {
    double seconds = Double.isFinite(meanLatency()) ? meanLatency() : moments.mean();
    return seconds > 0 && Double.isFinite(seconds) ? seconds : 1;
  }

  /** Pr{latency &gt; seconds}. Reads that do not wait are kept apart, so atoms stay exact. */
  public double tail(double seconds) {
    double load = load();
    double waited = load == 0 || seconds == 0 ? load : latticeFor(seconds).tail(seconds);
    return (1 - load) * service.tailAt(seconds) + waited;
  }

  private double load() {
    return times(rate, moments.mean());
  }

  /** A lattice that ends at one to four times {@code seconds}: a heavy tail spans many scales. */
  private WaitLattice latticeFor(double seconds) {
    double unit = 1.1 * typicalSeconds();
    int scale = (int) Math.ceil(Math.log(seconds / unit) / Math.log(4));
    return lattices.computeIfAbsent(
        scale, s -> new WaitLattice(service, rate, load(), Math.scalb(unit, 2 * s)));
  }
}
