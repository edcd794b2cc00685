package io.simplexq.model.deployment;

import io.simplexq.model.code.Code;
import io.simplexq.model.distribution.Distribution;
import io.simplexq.model.system.StorageSystem;
import java.util.List;

/**
 * A system and its traffic.
 *
 * @param stripe the code, the service times, the rates and the weights
 */
public record Deployment(StorageSystem stripe) {
  public Code code() {
    return stripe.code();
  }

  public Placement placement() {
    return new FixedPlacement(code());
  }

  public Distribution service(int node) {
    return stripe.services().get(node);
  }

  public Deployment withStripe(StorageSystem other) {
    return new Deployment(other);
  }

  /** The classes that it can have, whether or not they have traffic. */
  public List<RequestClass> classes() {
    return List.of(RequestClass.HOT, RequestClass.COLD);
  }

  /** The class whose rate is swept, and that capacity and load refer to. */
  public RequestClass leadClass() {
    return classes().get(0);
  }

  /** Requests a second. */
  public double rate(RequestClass type) {
    return type == leadClass() ? stripe.hotRate() : stripe.totalColdRate();
  }

  public RequestClass classOf(int symbol) {
    return symbol == stripe.hotSymbol() ? RequestClass.HOT : RequestClass.COLD;
  }
}
