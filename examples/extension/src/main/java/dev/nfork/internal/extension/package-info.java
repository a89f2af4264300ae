/** Runs inside the Maven of a user's project, which may be on a Java as old as 8. */
package dev.nfork.internal.extension;
