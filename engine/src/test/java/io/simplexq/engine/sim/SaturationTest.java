package io.simplexq.engine.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.simplexq.engine.EngineFixtures;
import io.simplexq.engine.dispatch.Setting;
import io.simplexq.model.deployment.RequestClass;
import java.util.List;
import org.junit.jupiter.api.Test;

class SaturationTest {
  @Test
  void findsTheCapacityThatTheoryKnows() {
    Setting setting = EngineFixtures.setting("replicate-to-all", "--service exp:1s --cold 0");
    assertThat(new Saturation(setting, RequestClass.HOT, List.of(), 0).servedRate(0))
        .isCloseTo(2.4556, withinPercentage(1));
    Setting mixed = EngineFixtures.setting("select-one", "--service exp:1s --cold 0.5");
    assertThat(new Saturation(mixed, RequestClass.HOT, List.of(), 0).servedRate(1))
        .isCloseTo(3, withinPercentage(2));
  }
}
