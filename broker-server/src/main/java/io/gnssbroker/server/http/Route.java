package io.gnssbroker.server.http;

/** Answers requests for one path. */
public interface Route {
    /**
     * Answers, now or later. It is called on an event loop.
     *
     * @throws IllegalArgumentException for a bad request, whose message the client is told
     */
    void serve(Exchange exchange);
}
