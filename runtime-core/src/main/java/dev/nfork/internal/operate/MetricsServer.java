package dev.nfork.internal.operate;

import com.sun.net.httpserver.HttpServer;
import io.prometheus.metrics.exporter.httpserver.DefaultHandler;
import io.prometheus.metrics.exporter.httpserver.HealthyHandler;
import io.prometheus.metrics.exporter.httpserver.MetricsHandler;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.function.BooleanSupplier;

/**
 * Serves Prometheus's handlers so that clients which stall cannot keep others out. The library's
 * own server has ten threads, each of which waits for its client, and a backlog of three. Here each
 * request has a virtual thread, and when there are too many the oldest gives way.
 */
final class MetricsServer implements AutoCloseable {
  private static final int MAX_REQUESTS = 256;

  static {
    // In seconds. The JDK's server has no limits by default, and takes them only from properties.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "30");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "60");
  }

  private final HttpServer server;

  /** Oldest first. */
  private final SequencedSet<Thread> requests = new LinkedHashSet<>();

  MetricsServer(InetSocketAddress address, PrometheusRegistry registry, BooleanSupplier isReady)
      throws IOException {
    server = HttpServer.create(address, 4 * MAX_REQUESTS);
    server.createContext("/", new DefaultHandler("/metrics"));
    server.createContext("/metrics", new MetricsHandler(registry));
    server.createContext("/-/healthy", new HealthyHandler());
    server.createContext(
        "/-/ready",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(
                isReady.getAsBoolean()
                    ? HttpURLConnection.HTTP_OK
                    : HttpURLConnection.HTTP_UNAVAILABLE,
                -1);
          }
        });
    server.setExecutor(this::begin);
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  private synchronized void begin(Runnable request) {
    if (requests.size() == MAX_REQUESTS) {
      // That closes the connection on which it waits.
      requests.removeFirst().interrupt();
    }
    requests.add(Thread.ofVirtual().name("nfork-metrics").start(() -> serve(request)));
  }

  private void serve(Runnable request) {
    try {
      request.run();
    } finally {
      synchronized (this) {
        requests.remove(Thread.currentThread());
      }
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
