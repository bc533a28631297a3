package io.gnssbroker.server.http;

import io.gnssbroker.server.auth.Account;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Logins for a browser's WebSocket, which can carry nothing but its URL. A URL ends up in logs, so a ticket is good
 * once and briefly. Safe for any thread.
 */
final class Tickets {
    static final int LIFE_SECONDS = 30;

    /** Past this many the oldest is forgotten. */
    private static final int MAX_TICKETS = 16_384;

    private static final int RANDOM_BYTES = 24;

    private record Ticket(Account account, long issued) {}

    private final LongSupplier clock;
    private final Map<String, Ticket> tickets = new LinkedHashMap<>();
    private @Nullable SecureRandom random;

    Tickets(LongSupplier clock) {
        this.clock = clock;
    }

    synchronized String issue(Account account) {
        if (random == null) {
            random = new SecureRandom();
        }
        byte[] bytes = new byte[RANDOM_BYTES];
        random.nextBytes(bytes);
        String text = Base64.getUrlEncoder().encodeToString(bytes);
        tickets.values().removeIf(this::hasExpired);
        tickets.put(text, new Ticket(account, clock.getAsLong()));
        if (tickets.size() > MAX_TICKETS) {
            tickets.remove(tickets.keySet().iterator().next());
        }
        return text;
    }

    /** Uses a ticket up, and returns whose it was, or null if it is unknown or too old. */
    synchronized @Nullable Account redeem(String text) {
        Ticket ticket = tickets.remove(text);
        return ticket == null || hasExpired(ticket) ? null : ticket.account;
    }

    private boolean hasExpired(Ticket ticket) {
        return clock.getAsLong() - ticket.issued > TimeUnit.SECONDS.toNanos(LIFE_SECONDS);
    }
}
