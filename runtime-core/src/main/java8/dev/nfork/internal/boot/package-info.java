/** The entry point of an NF jar. It is compiled for Java 8 and uses nothing but the JDK. */
package dev.nfork.internal.boot;
