package dev.nfork;

import org.jspecify.annotations.Nullable;

/**
 * Where a route leads, for {@link Context#forward}.
 *
 * @param port by which a packet leaves
 * @param router the neighbour that takes it; or null for a directly connected route, on which the
 *     destination itself does. With null, a port that has a {@code --gateway} uses that for
 *     destinations outside its subnets
 */
public record NextHop(int port, @Nullable IpAddress router) {}
