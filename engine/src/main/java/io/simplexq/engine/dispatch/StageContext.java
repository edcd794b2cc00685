package io.simplexq.engine.dispatch;

import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.distribution.Distribution;
import java.util.BitSet;

/** What the requests of one stage share. */
record StageContext(
    Setting setting,
    int stage,
    Scheduler scheduler,
    BitSet dataPlaces,
    Distribution[] serviceOfNode,
    CancelMode cancel) {}
