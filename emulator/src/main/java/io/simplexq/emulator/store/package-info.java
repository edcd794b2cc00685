/**
 * Users' own data on a cluster: put, get, delete, status and repair, all streamed a stripe at a
 * time.
 */
@NullMarked
package io.simplexq.emulator.store;

import org.jspecify.annotations.NullMarked;
