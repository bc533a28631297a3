package io.gnssbroker.server.device.ubx;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Fields;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Question;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A receiver that speaks UBX. It belongs to its conversation's thread. */
public final class Ublox {
    private static final int CFG = 0x06;

    /** Every section of the configuration that a generation from u-blox 5 on defines. */
    private static final int ALL_SECTIONS = 0x1F1F;

    /** Battery-backed RAM, flash, EEPROM and SPI flash. */
    private static final int ALL_STORES = 0x17;

    private static final Map<String, String> CHIPS = Map.of(
            "00040001", "ANTARIS 4",
            "00040005", "u-blox 5",
            "00040007", "u-blox 6",
            "00070000", "u-blox 7",
            "00080000", "u-blox 8",
            "00190000", "u-blox 9",
            "000A0000", "u-blox 10");

    final Conversation conversation;

    /** An ACK or NAK names only a message type. For these, one may still come that answers an earlier request. */
    private final Set<Integer> unsettled = new HashSet<>();

    public Ublox(Conversation conversation) {
        this.conversation = conversation;
    }

    /** Polls MON-VER, which every generation answers. */
    public static Question<Message> greeting() {
        return new Question<>(
                "a version poll in UBX",
                emptyPoll("MON-VER"),
                frame -> frame.payload().isReadable() ? Conversation.as(Protocol.UBX, "MON-VER", frame) : null);
    }

    /** Returns make, model, firmware and more from a MON-VER. */
    public static Map<String, String> describe(Message version) {
        Map<String, String> facts = new LinkedHashMap<>();
        for (Fields line : version.getStructs("group")) {
            String[] pair = text(line, "extension").split("[= ]", 2);
            facts.put(pair[0], pair[pair.length - 1]);
        }
        String hardware = text(version, "hwVersion");
        Map<String, String> info = new LinkedHashMap<>();
        info.put("make", "u-blox");
        info.put("model", facts.getOrDefault("MOD", CHIPS.getOrDefault(hardware, "unknown")));
        info.put("firmware", facts.getOrDefault("FWVER", text(version, "swVersion")));
        info.put("hardware", hardware);
        info.put("protocol", ("ubx " + facts.getOrDefault("PROTVER", "")).strip());
        return info;
    }

    private static String text(Fields fields, String name) {
        return fields.getString(name).split("\0", -1)[0].strip();
    }

    /** Returns whether a receiver answers this message with ACK or NAK. A reset is the one of its class that gets none. */
    public static boolean isAcknowledged(Frame frame) {
        return frame.protocol() == Protocol.UBX && frame.type() >> 8 == CFG && frame.type() != type("CFG-RST");
    }

    /** Returns a message of the class CFG as a question, whose answer is true for ACK and false for NAK. */
    public static Question<Boolean> command(Frame request) {
        return new Question<>(name(request), request, frame -> verdict(request, frame));
    }

    private static @Nullable Boolean verdict(Frame request, Frame frame) {
        Message ack = Conversation.as(Protocol.UBX, "ACK-ACK", frame);
        Message either = ack != null ? ack : Conversation.as(Protocol.UBX, "ACK-NAK", frame);
        boolean matches = either != null && (either.getInt("clsID") << 8 | either.getInt("msgID")) == request.type();
        return matches ? (Boolean) (ack != null) : null;
    }

    /** Sends a message of the class CFG, and returns whether the receiver took it. */
    public boolean offer(Frame request) throws IOException {
        settle(request);
        long repeats = conversation.repeats();
        boolean taken = conversation.ask(command(request));
        if (conversation.repeats() != repeats) {
            unsettled.add(request.type());
        }
        return taken;
    }

    /** Like {@link #offer}, but a NAK is thrown. */
    public void demand(Frame request) throws IOException {
        if (!offer(request)) {
            throw conversation.failure(
                    DeviceException.Kind.REFUSED,
                    "the receiver refused " + name(request)
                            + " (ACK-NAK): it lacks that message, or takes no such value");
        }
    }

    /** Sends a poll, and returns the reply; nothing if the receiver refuses or ignores it. */
    public Optional<Frame> pollIfKnown(Frame poll) throws IOException {
        settle(poll);
        if (isAcknowledged(poll)) {
            unsettled.add(poll.type());
        }
        Question<Optional<Frame>> question = new Question<>("a poll of " + name(poll), poll, frame -> {
            boolean refused = Boolean.FALSE.equals(verdict(poll, frame));
            return refused ? Optional.empty() : answers(poll, frame) ? Optional.of(frame) : null;
        });
        return conversation.askIfKnown(question, greeting()).flatMap(reply -> reply);
    }

    public Frame poll(Frame poll) throws IOException {
        return pollIfKnown(poll)
                .orElseThrow(() -> conversation.failure(
                        DeviceException.Kind.REFUSED,
                        "the receiver refuses or ignores a poll of " + name(poll) + ": it lacks that message"));
    }

    /** A reply starts with whatever its poll selects, such as a port or a satellite. */
    static boolean answers(Frame poll, Frame frame) {
        ByteBuf asked = poll.payload();
        ByteBuf reply = frame.payload();
        // That of CFG-VALGET has another version in its first byte, and then the same layer, position and key.
        int from = poll.type() == type("CFG-VALGET") ? 1 : 0;
        int length = from == 1 ? Math.min(asked.readableBytes(), 4) : asked.readableBytes();
        return frame.protocol() == Protocol.UBX
                && frame.type() == poll.type()
                && reply.readableBytes() > length
                && ByteBufUtil.equals(asked, from, reply, from, Math.max(0, length - from))
                && (from == 0 || ConfigItems.startsWithKeyOf(poll, frame));
    }

    /** Makes the present configuration the one that the receiver starts with. */
    public void save() throws IOException {
        demand(Messages.ubx("CFG-CFG", Map.of("saveMask", ALL_SECTIONS, "deviceMask", ALL_STORES)));
    }

    /** Restarts the receiver, with what it knows of the sky or, to erase, with its defaults and a cold start. */
    public void reset(boolean erase) throws IOException {
        if (erase) {
            demand(Messages.ubx("CFG-CFG", Map.of("clearMask", ALL_SECTIONS, "loadMask", 0, "deviceMask", ALL_STORES)));
        }
        // Only a hardware reset reads the configuration afresh.
        conversation.tell(Messages.ubx(
                "CFG-RST", Map.of("navBbrMask", erase ? 0xFFFF : 0, "resetMode", erase ? "hardware" : "software")));
    }

    private void settle(Frame request) throws IOException {
        if (unsettled.contains(request.type())) {
            // Replies keep their order, so whatever was still to come comes before this one.
            conversation.ask(greeting());
            unsettled.clear();
        }
    }

    /** Returns the poll of a message that is asked for with no payload. */
    public static Frame emptyPoll(String name) {
        return Frames.ubx(type(name), Unpooled.EMPTY_BUFFER);
    }

    static Message fields(Frame reply) throws DeviceException {
        Message message = Messages.read(reply);
        if (message == null) {
            throw DeviceException.refused("the receiver's " + name(reply) + " has a form that is not known here");
        }
        return message;
    }

    static int type(String name) {
        return Catalogue.type(Protocol.UBX, name);
    }

    private static String name(Frame frame) {
        return Objects.requireNonNullElse(
                Catalogue.name(Protocol.UBX, frame.type()), "UBX 0x%04X".formatted(frame.type()));
    }
}
