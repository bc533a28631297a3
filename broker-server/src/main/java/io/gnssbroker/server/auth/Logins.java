package io.gnssbroker.server.auth;

import io.gnssbroker.server.auth.Verdict.Refusal;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks passwords, and slows down guessing. Slow hashes run one at a time on a thread of their own; equal logins
 * share one, and addresses take turns.
 *
 * <p>Rovers share addresses and logins, so a failure shuts out as little as it can. One wrong password sent again and
 * again shuts out only itself. Different wrong passwords shut out that name from that address. An address that fails
 * under many names gets no more slow hashes, while its known logins still pass. Safe for any thread.
 */
final class Logins implements AutoCloseable {
    private static final int MAX_WAITING = 8192;
    private static final int MAX_WAITING_PER_ADDRESS = 1024;
    private static final int NAMES_PER_ADDRESS = 5;

    /** A password with no name may be that of any publisher, and each one tried costs a slow hash. */
    private static final int MAX_HASHES_PER_LOGIN = 8;

    /** What is asked: which of these accounts has the password with this digest. */
    private record Question(String name, List<Account> candidates, String digest) {}

    private record From(String address, Object what) {}

    /** A question that waits for a slow hash. The lowest rank goes first. */
    private record Check(
            Question question,
            String address,
            String password,
            List<Password> hashes,
            long rank,
            CompletableFuture<Verdict> verdict) {}

    final LongAdder hashesComputed = new LongAdder();

    private final IntSupplier limit;
    private final Failures byGuess;
    private final Failures byName;
    private final Failures byAddress;
    private final Map<Question, Check> pending = new HashMap<>();
    private final Queue<Check> queue = new PriorityQueue<>(Comparator.comparingLong(Check::rank));
    private final Counts<String> waiting = new Counts<>();
    private final ExecutorService hasher = Executors.newSingleThreadExecutor(new DefaultThreadFactory("login", true));
    private long arrivals;

    Logins(IntSupplier limit, LongSupplier clock) {
        this.limit = limit;
        byGuess = new Failures(clock);
        byName = new Failures(clock);
        byAddress = new Failures(clock);
    }

    /**
     * Finds the account that a password belongs to. The result is complete at once unless it takes a slow hash.
     *
     * @param name what the client is guessing at, if it is guessing
     */
    CompletableFuture<Verdict> check(
            String address, String name, String password, List<Account> candidates, @Nullable Password decoy) {
        byte[] digest = Password.digest(password);
        Base64.Encoder base64 = Base64.getEncoder();
        // A name can be as long as a request, and it is kept for a minute.
        Question question =
                new Question(base64.encodeToString(Password.digest(name)), candidates, base64.encodeToString(digest));
        Account known = recognise(candidates, digest);
        synchronized (this) {
            int repeats = byGuess.of(new From(address, question));
            if (repeats >= limit.getAsInt() || isShutOut(address, question)) {
                return CompletableFuture.completedFuture(Refusal.TOO_MANY_FAILURES);
            }
            if (known != null) {
                return CompletableFuture.completedFuture(new Verdict.Accepted(known));
            }
            if (isExhausted(address)) {
                failed(address, question);
                return CompletableFuture.completedFuture(Refusal.TOO_MANY_FAILURES);
            }
            List<Password> hashes = hashesOf(candidates, decoy);
            CompletableFuture<Verdict> verdict = repeats > 0 || hashes.isEmpty()
                    ? CompletableFuture.completedFuture(Refusal.WRONG_LOGIN)
                    : enqueue(question, address, password, hashes);
            return verdict.whenComplete((outcome, error) -> {
                if (outcome == Refusal.WRONG_LOGIN) {
                    failed(address, question);
                }
            });
        }
    }

    private static @Nullable Account recognise(List<Account> candidates, byte[] digest) {
        return candidates.stream()
                .filter(account -> Objects.requireNonNull(account.password()).recognises(digest))
                .findFirst()
                .orElse(null);
    }

    private static List<Password> hashesOf(List<Account> candidates, @Nullable Password decoy) {
        List<Password> hashes = candidates.stream()
                .map(account -> Objects.requireNonNull(account.password()))
                .filter(Password::isHashed)
                .limit(MAX_HASHES_PER_LOGIN)
                .toList();
        return hashes.isEmpty() && decoy != null ? List.of(decoy) : hashes;
    }

    private CompletableFuture<Verdict> enqueue(
            Question question, String address, String password, List<Password> hashes) {
        Check check = pending.get(question);
        if (check == null) {
            if (pending.size() >= MAX_WAITING || waiting.of(address) >= MAX_WAITING_PER_ADDRESS) {
                return CompletableFuture.completedFuture(Refusal.TOO_MANY_LOGINS);
            }
            long turn = waiting.add(address) + (long) byAddress.of(address);
            check = new Check(
                    question, address, password, hashes, (turn << 32) + arrivals++, new CompletableFuture<>());
            pending.put(question, check);
            queue.add(check);
            hasher.execute(this::checkNext);
        }
        return check.verdict;
    }

    private void checkNext() {
        Check check;
        boolean tooLate;
        synchronized (this) {
            check = queue.remove();
            tooLate = isShutOut(check.address, check.question) || isExhausted(check.address);
        }
        Verdict verdict = tooLate ? Refusal.TOO_MANY_FAILURES : verify(check);
        synchronized (this) {
            pending.remove(check.question);
            waiting.remove(check.address);
        }
        check.verdict.complete(verdict);
    }

    private Verdict verify(Check check) {
        byte[] digest = Password.digest(check.password);
        Account account = recognise(check.question.candidates, digest);
        for (int i = 0; account == null && i < check.hashes.size(); i++) {
            hashesComputed.increment();
            if (check.hashes.get(i).verify(check.password)) {
                account = recognise(check.question.candidates, digest);
            }
        }
        return account == null ? Refusal.WRONG_LOGIN : new Verdict.Accepted(account);
    }

    private boolean isShutOut(String address, Question question) {
        return byName.of(new From(address, question.name)) >= limit.getAsInt();
    }

    private boolean isExhausted(String address) {
        return byAddress.of(address) >= NAMES_PER_ADDRESS * limit.getAsInt();
    }

    private synchronized void failed(String address, Question question) {
        if (byGuess.add(new From(address, question)) > 1) {
            return;
        }
        // Past its limit, an address cannot push real names out of the table with invented ones.
        if (!isExhausted(address) || !question.candidates.isEmpty()) {
            byName.add(new From(address, question.name));
        }
        byAddress.add(address);
    }

    @Override
    public void close() {
        hasher.shutdownNow();
    }
}
