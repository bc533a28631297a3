package io.gnssbroker.server.auth;

import static org.assertj.core.api.Assertions.assertThat;

import io.gnssbroker.server.auth.Verdict.Refusal;
import io.gnssbroker.server.config.Config;
import io.gnssbroker.server.config.Settings;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LoginsTest {
    private static final int LIMIT = Limits.DEFAULT.failedLogins();

    private final AtomicLong clock = new AtomicLong();
    private final Logins logins = new Logins(() -> LIMIT, clock::get);
    private final Account fleet = account("fleet", 1000);
    private final Account other = account("other", 1000);

    @AfterEach
    void close() {
        logins.close();
    }

    @Test
    void tenThousandRoversWithOneLoginShareOneHash() {
        Account slow = account("slow", 100_000);
        List<CompletableFuture<Verdict>> verdicts = IntStream.range(0, 10_000)
                .mapToObj(i -> logins.check("10.0.0." + i % 3, "slow", "right", List.of(slow), null))
                .toList();

        assertThat(verdicts.stream().map(CompletableFuture::join)).containsOnly(new Verdict.Accepted(slow));
        assertThat(logins.hashesComputed.sum()).isOne();
    }

    @Test
    void twentyFailuresAMinuteShutNobodyOut() {
        for (int i = 0; i < 200; i++) {
            assertThat(check("a", fleet, "wrong" + i)).isEqualTo(Refusal.WRONG_LOGIN);
            assertThat(check("a", fleet, "right")).isEqualTo(new Verdict.Accepted(fleet));
            clock.addAndGet(TimeUnit.SECONDS.toNanos(3));
        }
    }

    @Test
    void guessingShutsOutOneNameFromOneAddressForAMinute() {
        check("a", fleet, "right");
        IntStream.range(0, LIMIT).forEach(i -> check("a", fleet, "wrong" + i));

        assertThat(check("a", fleet, "another")).isEqualTo(Refusal.TOO_MANY_FAILURES);
        assertThat(check("a", fleet, "right")).as("no hint at the right one").isEqualTo(Refusal.TOO_MANY_FAILURES);
        assertThat(check("a", other, "right")).isInstanceOf(Verdict.Accepted.class);
        assertThat(check("b", fleet, "right")).isInstanceOf(Verdict.Accepted.class);
        clock.addAndGet(TimeUnit.MINUTES.toNanos(1));
        assertThat(check("a", fleet, "right")).isInstanceOf(Verdict.Accepted.class);
    }

    @Test
    void roversWithAnOldPasswordCostOneHashAndDoNotShutOutTheirFleet() {
        IntStream.range(0, 1000).forEach(i -> check("a", fleet, "old"));

        assertThat(logins.hashesComputed.sum()).isOne();
        assertThat(check("a", fleet, "old")).isEqualTo(Refusal.TOO_MANY_FAILURES);
        assertThat(check("a", fleet, "right")).isInstanceOf(Verdict.Accepted.class);
    }

    @Test
    void anUnknownNameCostsAHashUntilItsAddressHasFailedTooOften() {
        check("a", fleet, "right");
        for (int i = 0; i < 1000; i++) {
            assertThat(logins.check("a", "name" + i, "right", List.of(), fleet.password())
                            .join())
                    .isEqualTo(i < 5 * LIMIT ? Refusal.WRONG_LOGIN : Refusal.TOO_MANY_FAILURES);
        }

        assertThat(logins.hashesComputed.sum()).isEqualTo(1 + 5 * LIMIT);
        assertThat(check("a", fleet, "right")).isInstanceOf(Verdict.Accepted.class);
    }

    @Test
    void aRefusalIsLoggedOnceInTenMinutes() {
        RefusalLog log = new RefusalLog(clock::get);

        assertThat(IntStream.range(0, 59).filter(i -> log.admits("a", "why"))).hasSize(1);
        assertThat(IntStream.range(0, 5000).filter(i -> log.admits("b" + i, "why")))
                .hasSize(99);
        clock.addAndGet(TimeUnit.MINUTES.toNanos(10));
        assertThat(log.admits("a", "why")).isTrue();
    }

    private Verdict check(String address, Account account, String password) {
        return logins.check(address, account.rights().user(), password, List.of(account), null)
                .join();
    }

    private static Account account(String name, int iterations) {
        String hash = PasswordHash.of("right", iterations).text().replace("$", "%24");
        String url = "x://" + name + "@host?password-hash=" + hash;
        Settings link = Config.read(new Config.Flags(null, List.of(), List.of(url), null), Map.of())
                .links()
                .get(0)
                .settings();
        return Account.ofLink(link).orElseThrow();
    }
}
