package io.simplexq.loadgen.study.plan;

import io.simplexq.engine.experiment.TraceLoad;
import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.deployment.Deployment;
import org.jspecify.annotations.Nullable;

/**
 * One code's deployment under the traffic that a plan is for.
 *
 * @param trace the arrivals, where they are not Poisson; the deployment then has their mean rates
 */
public record Workload(Deployment deployment, @Nullable TraceLoad trace) {
  /** Another rate of the lead class. A trace is sped up or slowed down as a whole. */
  Workload at(double rate) {
    if (trace == null) {
      return new Workload(deployment.withLeadRate(rate), null);
    }
    double factor = rate / deployment.stripe().hotRate();
    return new Workload(
        deployment.withStripe(
            deployment.stripe().withRates(rate, factor * deployment.stripe().coldRate())),
        new TraceLoad(trace.trace(), factor * trace.speed()));
  }

  Workload withCancel(CancelMode mode) {
    return new Workload(deployment.withCancel(mode), trace);
  }
}
