/** Measures the daemon, as its launcher starts it, beside its peers. {@code broker-bench/run} runs it all. */
@NullMarked
package io.gnssbroker.bench;

import org.jspecify.annotations.NullMarked;
