package io.simplexq.engine.dispatch;

import io.simplexq.model.deployment.CancelMode;
import io.simplexq.model.distribution.Distribution;

/** What the operations of one stage share. */
record StageContext(
    Setting setting,
    int stage,
    Scheduler scheduler,
    RecoveryCatalog catalog,
    Distribution[] serviceOfNode,
    Distribution[] writeServiceOfNode,
    CancelMode cancel,
    long overheadNanos,
    boolean hasStartTypes) {}
