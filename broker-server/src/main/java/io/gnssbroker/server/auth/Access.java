package io.gnssbroker.server.auth;

import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import io.gnssbroker.server.net.Sockets;
import io.netty.channel.Channel;
import io.netty.util.NetUtil;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Admits the clients of every listener, in up to three steps: {@link #admit} when one connects, {@link #logIn} once
 * its request is read, and {@link #keep} if it stays for a stream. Safe for any thread.
 */
public final class Access implements Feature {
    private static final Logger LOG = LoggerFactory.getLogger(Access.class);

    /** So many clients past a limit may stay until they have asked and been told why. Any more are just closed. */
    private static final int MAX_BEING_REFUSED = 256;

    private static final int IPV6_PREFIX_BYTES = 8;

    private final CompletableFuture<@Nullable Void> configured = new CompletableFuture<>();
    private final AtomicInteger connections = new AtomicInteger();
    private final AtomicInteger beingRefused = new AtomicInteger();
    private final Counts<String> byAddress = new Counts<>();
    private final Counts<String> byUser = new Counts<>();
    private final Map<Channel, Account> streams = new ConcurrentHashMap<>();
    private final AtomicLongArray refusals = new AtomicLongArray(Refusal.values().length);
    private final RefusalLog log = new RefusalLog(System::nanoTime);
    private final Exposure exposure = new Exposure();
    private volatile Users users = Users.NOBODY;
    private volatile Limits limits = Limits.DEFAULT;
    private final Logins logins = new Logins(() -> limits.failedLogins(), System::nanoTime);

    private final Hub hub;

    public Access(Hub hub) {
        this.hub = hub;
    }

    /** Returns whether a config has users who could log in, or an anonymous one. */
    public static boolean hasUsers(Settings top) {
        return !top.section("users").keys().isEmpty();
    }

    @Override
    public Change configure(Settings top) {
        Users wantedUsers = Users.read(top, users);
        Limits wantedLimits = Limits.read(top.section("limits"));
        return () -> {
            limits = wantedLimits;
            users = wantedUsers;
            configured.complete(null);
            dropLapsed();
            exposure.review(hub.links(), wantedUsers);
        };
    }

    @Override
    public @Nullable Attachment attach(Link link) {
        Exposure.rejectUselessLogin(link);
        return null;
    }

    public Limits limits() {
        return limits;
    }

    /** Returns whether the config has {@code users}. Without, reading is open and a login means nothing. */
    public boolean hasUsers() {
        return users.areConfigured();
    }

    public Account anonymous() {
        return users.anonymous();
    }

    public boolean isUser(@Nullable String name) {
        return users.named(name) != null;
    }

    /** Goes on with a new client, on its loop. Listeners bind just before the first users and limits are applied. */
    public void whenConfigured(Channel client, Runnable then) {
        if (configured.isDone()) {
            then.run();
            return;
        }
        client.config().setAutoRead(false);
        configured.thenRunAsync(
                () -> {
                    if (client.isOpen()) {
                        then.run();
                        client.config().setAutoRead(true);
                    }
                },
                client.eventLoop());
    }

    /** Counts a client until its channel closes. Returns null if there is room for it, and else what to tell it. */
    public @Nullable Refusal admit(Channel client) {
        String address = addressOf(client);
        boolean full = connections.incrementAndGet() > limits.connections();
        boolean addressFull = byAddress.add(address) > limits.connectionsPerAddress();
        Runnable leave = () -> {
            connections.decrementAndGet();
            byAddress.remove(address);
        };
        if (!full && !addressFull) {
            client.closeFuture().addListener(closed -> leave.run());
            return null;
        }
        leave.run();
        Refusal refusal = refused(client, full ? Refusal.FULL : Refusal.ADDRESS_FULL, null);
        client.closeFuture().addListener(closed -> beingRefused.decrementAndGet());
        if (beingRefused.incrementAndGet() > MAX_BEING_REFUSED) {
            client.close();
        }
        return refusal;
    }

    /**
     * Checks a login, and calls {@code then} on the client's loop.
     *
     * @param listener the name of the link or the port that is asked
     * @param own the listener's own login, if it has one
     * @param upload the source that the client wants to upload to, which tells whose a nameless password may be
     */
    public void logIn(
            Channel client,
            Credentials offered,
            String listener,
            @Nullable Account own,
            @Nullable String upload,
            Consumer<Verdict> then) {
        Users current = users;
        String name = offered.user();
        Account user = current.named(name);
        List<Account> candidates = new ArrayList<>();
        if (own != null && own.answersTo(name)) {
            candidates.add(own);
        }
        if (user != null) {
            candidates.add(user);
        } else if (name == null && upload != null) {
            candidates.addAll(current.publishersOf(upload));
        }
        // Where the name plays no part, changing it must not buy more guesses.
        boolean anyName = user == null && own != null && own.rights().user() == null;
        String target = name == null || anyName ? ":" + listener : name;
        CompletableFuture<Verdict> verdict =
                logins.check(addressOf(client), target, offered.password(), candidates, current.decoy());
        Consumer<Verdict> conclude =
                outcome -> then.accept(outcome instanceof Refusal refusal ? refused(client, refusal, user) : outcome);
        if (verdict.isDone()) {
            conclude.accept(verdict.join());
        } else {
            verdict.thenAccept(outcome -> client.eventLoop().execute(() -> conclude.accept(outcome)));
        }
    }

    /** Returns whether an account that was let in earlier has kept its password and every right. */
    public boolean honours(Account account) {
        return users.honours(account);
    }

    /**
     * Lets a client stay for a stream, until a reload takes one of its rights away. Returns null if it may, and else
     * what to tell it before closing.
     */
    public @Nullable Refusal keep(Channel client, Account account) {
        String name = account.rights().user();
        boolean full = name != null && byUser.add(name) > limits.connectionsPerUser();
        streams.put(client, account);
        // Only now: a reload either finds the stream in the map, or is seen here.
        if (full || !honours(account)) {
            forget(client, name);
            return refused(client, full ? Refusal.USER_FULL : Refusal.WRONG_LOGIN, account);
        }
        client.closeFuture().addListener(closed -> forget(client, name));
        return null;
    }

    private void forget(Channel client, @Nullable String user) {
        streams.remove(client);
        if (user != null) {
            byUser.remove(user);
        }
    }

    private void dropLapsed() {
        List<Channel> lapsed = streams.entrySet().stream()
                .filter(stream -> !honours(stream.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        lapsed.forEach(Channel::close);
        if (!lapsed.isEmpty()) {
            LOG.info("closed {} connections whose login has changed or lost a right", lapsed.size());
        }
    }

    /** Only the names of real users are logged, since people type passwords into the field for the name. */
    private Refusal refused(Channel client, Refusal refusal, @Nullable Account account) {
        refusals.incrementAndGet(List.of(Refusal.values()).indexOf(refusal));
        String name = account == null ? null : account.rights().user();
        refused(client, refusal.message() + (name == null ? "" : " (user " + name + ")"));
        return refusal;
    }

    /** Logs that a client was turned away, unless that has been said too often. The reason must be the broker's own. */
    public void refused(Channel client, String reason) {
        if (log.admits(addressOf(client), reason)) {
            LOG.warn("refused {}: {}", Sockets.text(client.remoteAddress()), reason);
        }
    }

    /** One IPv6 subscriber has a whole /64. */
    private static String addressOf(Channel client) {
        if (!(client.remoteAddress() instanceof InetSocketAddress peer)) {
            return "";
        }
        return peer.getAddress() instanceof Inet6Address wide
                ? HexFormat.of().formatHex(wide.getAddress(), 0, IPV6_PREFIX_BYTES)
                : NetUtil.toAddressString(peer.getAddress());
    }

    @Override
    public void report(Report report) {
        report.gauge("clients", "Open TCP connections to all listeners", connections.get());
        report.counter("password_hashes", "Slow hashes computed to check logins", logins.hashesComputed.sum());
        Refusal[] reasons = Refusal.values();
        for (int i = 0; i < reasons.length; i++) {
            if (reasons[i] != Refusal.NO_LOGIN) {
                report.by("reason", reasons[i].name().toLowerCase(Locale.ROOT))
                        .counter("refusals", "Clients turned away by a login or a limit", refusals.get(i));
            }
        }
    }

    @Override
    public void close() {
        logins.close();
    }
}
