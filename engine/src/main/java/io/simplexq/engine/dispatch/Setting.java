package io.simplexq.engine.dispatch;

import io.simplexq.model.code.Code;
import io.simplexq.model.code.ReplicationCode;
import io.simplexq.model.code.SimplexCode;
import io.simplexq.model.deployment.Deployment;
import io.simplexq.model.deployment.Predictions;
import io.simplexq.model.deployment.RequestClass;
import io.simplexq.model.system.Forecast;
import io.simplexq.model.system.Policy;
import io.simplexq.model.system.StorageSystem;
import io.simplexq.model.theory.Theory;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What holds for the requests that arrive in some stretch of time.
 *
 * @param scheduler its name as users write it
 * @param policy the policy that theory knows it as, if any
 */
public record Setting(
    String scheduler,
    @Nullable Policy policy,
    Supplier<Scheduler> newScheduler,
    Deployment deployment) {
  public StorageSystem system() {
    return deployment.stripe();
  }

  public Setting withSystem(StorageSystem other) {
    return new Setting(scheduler, policy, newScheduler, deployment.withStripe(other));
  }

  /** What theory says of it, with every node up and Poisson traffic. */
  public Predictions predict() {
    if (policy == null) {
      return Predictions.NONE;
    }
    Forecast forecast = Theory.predict(policy, system());
    return new Predictions(
        Map.of(RequestClass.HOT, forecast.hot(), RequestClass.COLD, forecast.cold()),
        forecast.systematicWins(),
        forecast.startTypes());
  }

  /** Whether the time that a cancellation takes can matter. */
  public boolean cancelsCopies() {
    return policy != Policy.SELECT_ONE && policy != Policy.SYSTEMATIC_ONLY;
  }

  /**
   * Whether hot and cold requests never wait for each other, so that either can overload alone. A
   * symbol whose systematic node is down is read from groups, which hold other symbols' nodes.
   */
  public boolean keepsClassesApart(List<Integer> downNodes) {
    Code code = system().code();
    boolean systematicUp =
        IntStream.range(0, code.symbols())
            .noneMatch(symbol -> downNodes.contains(code.recoverySets(symbol)[0][0]));
    return code instanceof ReplicationCode
        || (systematicUp && (policy == Policy.FAIRNESS_FIRST || policy == Policy.SYSTEMATIC_ONLY));
  }

  /** The paper defines start types where requests leave in order. */
  public boolean hasStartTypes() {
    return policy == Policy.REPLICATE_TO_ALL
        && system().coldRate() == 0
        && system().code() instanceof SimplexCode;
  }
}
