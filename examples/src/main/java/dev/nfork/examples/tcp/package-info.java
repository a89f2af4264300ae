/** What the shipped NFs share for following TCP connections. */
@NullMarked
package dev.nfork.examples.tcp;

import org.jspecify.annotations.NullMarked;
