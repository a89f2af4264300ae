/** JMH benchmarks, each of which drives the real worker loop from the benchmark's own thread. */
@NullMarked
package dev.nfork.internal.bench;

import org.jspecify.annotations.NullMarked;
