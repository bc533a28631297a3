package io.gnssbroker.server.device.talk;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Asks one receiver one thing after another, and asks again when a reply is lost. It belongs to one thread. */
public final class Conversation {
    public static final Duration DEFAULT_RETRY = Duration.ofSeconds(1);

    /** With the time to start and to open a link, a silent receiver is reported within 20 s. */
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(12);

    /** How often a receiver that is plainly listening is told something before it is taken to ignore it. */
    public static final int ROUNDS = 5;

    /** SBP log levels are those of syslog. */
    private static final int SBP_WARNING = 4;

    private final Line line;
    private final Duration retry;
    private final Duration timeout;
    private long framesHeard;
    private long repeats;
    private @Nullable String complaint;

    /**
     * Makes a conversation over a line that stays the caller's.
     *
     * @param retry how long a reply may take before the request is sent again
     * @param timeout how long to go on asking
     */
    public Conversation(Line line, Duration retry, Duration timeout) {
        this.line = line;
        this.retry = retry;
        this.timeout = timeout;
    }

    /** Returns a frame's fields if it is the named message, else null. */
    public static @Nullable Message as(Protocol protocol, String name, Frame frame) {
        return frame.protocol() == protocol && name.equals(Catalogue.name(protocol, frame.type()))
                ? Messages.read(frame)
                : null;
    }

    /** Sends a frame once, and waits for nothing. */
    public void tell(Frame frame) throws IOException {
        line.send(List.of(frame));
    }

    /** Asks until the reply comes, and throws if the time-out comes first. */
    public <T> T ask(Question<T> question) throws IOException {
        line.forget();
        return insist(question);
    }

    /** Like {@link #ask}, but a reply that is already waiting counts. */
    public <T> T insist(Question<T> question) throws IOException {
        long deadline = System.nanoTime() + timeout.toNanos();
        for (long left; (left = deadline - System.nanoTime()) > 0; repeats++) {
            line.send(question.request());
            Optional<T> answer = await(question.reply(), Duration.ofNanos(Math.min(left, retry.toNanos())));
            if (answer.isPresent()) {
                return answer.get();
            }
        }
        throw silence(question.about());
    }

    /**
     * Asks something that a receiver meets with silence if it does not know it. Each request is followed by one that it
     * does know, so that a slow line is not mistaken for that silence.
     */
    public <T> Optional<T> askIfKnown(Question<T> question, Question<?> known) throws IOException {
        line.forget();
        for (int round = 0; round < ROUNDS; round++, repeats++) {
            Optional<T> answer = insist(question.before(known));
            if (answer.isEmpty() && (round == 0 || round == ROUNDS - 1)) {
                // Receivers answer some requests out of turn.
                answer = await(question.reply(), retry);
            }
            if (answer.isPresent()) {
                return answer;
            }
        }
        return Optional.empty();
    }

    /** Waits for a reply without asking. */
    public <T> Optional<T> await(Question.Reply<T> reply, Duration time) throws IOException {
        long deadline = System.nanoTime() + time.toNanos();
        for (Frame frame; (frame = line.receive(deadline)) != null; ) {
            framesHeard++;
            noteComplaint(frame);
            T answer = reply.read(frame);
            if (answer != null) {
                return Optional.of(answer);
            }
        }
        return Optional.empty();
    }

    /** Lets one retry time pass, and throws if the receiver goes meanwhile. */
    public void pause() throws IOException {
        await(frame -> null, retry);
    }

    public Duration retry() {
        return retry;
    }

    Duration timeout() {
        return timeout;
    }

    /** Returns how many requests have been repeated. When it grows, second replies may still be on their way. */
    public long repeats() {
        return repeats;
    }

    /** Returns an error that also quotes what the receiver last complained of, which may be all the reason it gives. */
    public DeviceException failure(DeviceException.Kind kind, String message) {
        return new DeviceException(kind, complaint == null ? message : message + " (it said: " + complaint + ")");
    }

    DeviceException silence(String about) {
        String advice = framesHeard == 0
                ? "it sends no valid frame at all; check its power, the cable and the baud rate"
                : "it sends other frames, so check that this port of it takes that protocol as input";
        return failure(
                DeviceException.Kind.SILENT,
                "no answer to " + about + " from the receiver in " + timeout.toMillis() / 1000.0 + " s: " + advice);
    }

    private void noteComplaint(Frame frame) {
        Message log = as(Protocol.SBP, "MSG_LOG", frame);
        Message print = as(Protocol.SBP, "MSG_PRINT_DEP", frame);
        Message error = as(Protocol.UBX, "INF-ERROR", frame);
        String text = null;
        if (log != null && log.getInt("level") <= SBP_WARNING) {
            text = log.getString("text");
        } else if (print != null && print.getString("text").matches("(?is).*(error|invalid).*")) {
            text = print.getString("text");
        } else if (error != null) {
            text = error.getString("message");
        }
        complaint = text == null ? complaint : text.trim();
    }
}
