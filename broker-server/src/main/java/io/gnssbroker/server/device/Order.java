package io.gnssbroker.server.device;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Frames;
import io.gnssbroker.frame.Framing;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.route.Topic;
import io.gnssbroker.server.config.Spelling;
import io.gnssbroker.server.device.sbp.Piksi;
import io.gnssbroker.server.device.sbp.Setting;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Question;
import io.gnssbroker.server.device.ubx.ConfigItems;
import io.gnssbroker.server.device.ubx.Ublox;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A message for a receiver, as typed in {@code init} or after {@code send}. Text that gives none is met with an
 * {@link IllegalArgumentException}.
 *
 * @param frames on the heap
 * @param setting what it sets, if it is a write to an SBP setting
 */
public record Order(List<Frame> frames, @Nullable Setting setting) {
    private static final Framing UNFRAMED = Framing.of(Set.of(Protocol.RAW));
    private static final int UBX_UPDATE_CLASS = 0x09;

    /** Commands that restart a receiver or take something from it for good, whatever their fields. */
    private static final String DRASTIC = "CFG-RST|CFG-VALDEL|MSG_(RESET(_DEP)?|FILEIO_(REMOVE|WRITE_REQ)|COMMAND_REQ)"
            + "|MSG_.*(FLASH|BOOTLOADER).*";

    Order(Frame frame) {
        this(List.of(frame), null);
    }

    public static Order parse(String text) {
        String[] parts = text.strip().split("\\s+", 2);
        String rest = parts.length > 1 ? parts[1] : "";
        if (parts[0].startsWith("$") || parts[0].contains(",")) {
            return new Order(sentence(text.strip()));
        }
        return switch (parts[0].toLowerCase(Locale.ROOT)) {
            case "setting" -> setting(rest);
            case "config" ->
                new Order(ConfigItems.write(List.of(ConfigItems.Layer.RAM), FieldText.fields(FieldText.words(rest))));
            case "hex" -> bytes(hex(rest));
            case "text" -> bytes((rest + "\r\n").getBytes(StandardCharsets.UTF_8));
            default -> new Order(named(parts[0], FieldText.fields(FieldText.words(rest))));
        };
    }

    private static Order setting(String text) {
        String[] pair = FieldText.pair(text);
        Setting setting = new Setting(pair[0], FieldText.unquoted(pair[1]));
        return new Order(Piksi.write(setting).request(), setting);
    }

    private static Frame sentence(String text) {
        Frame frame = Frames.nmea(text.replaceFirst("^\\$", "").replaceFirst("\\*\\p{XDigit}{2}$", ""));
        String built = frame.content().toString(StandardCharsets.US_ASCII).strip();
        String checksum = built.substring(built.indexOf('*'));
        if (text.contains("*") && !text.toUpperCase(Locale.ROOT).endsWith(checksum)) {
            throw new IllegalArgumentException("this sentence's checksum is " + checksum + "; it may be left out");
        }
        return frame;
    }

    private static byte[] hex(String text) {
        String digits = text.replaceAll("\\s|0x", "");
        if (digits.isEmpty() || digits.length() % 2 != 0 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
            throw new IllegalArgumentException("after 'hex' write whole bytes, such as B5 62 0A 04 00 00 0E 34");
        }
        return HexFormat.of().parseHex(digits);
    }

    private static Order bytes(byte[] bytes) {
        List<Frame> frames = Frames.split(bytes);
        boolean whole = frames.stream().mapToInt(Frame::length).sum() == bytes.length;
        return new Order(whole ? frames : Frames.split(bytes, UNFRAMED), null);
    }

    /** Builds a UBX or SBP message, or a PUBX sentence. */
    static Frame named(String typed, Map<String, ?> fields) {
        String name = plain(typed);
        if (Catalogue.type(Protocol.UBX, name) != Frame.NONE) {
            return Messages.ubx(name, fields);
        } else if (Catalogue.type(Protocol.SBP, name) != Frame.NONE) {
            return Messages.sbp(name, Piksi.HOST, fields);
        } else if (name.equals("PUBX")) {
            return Messages.nmea("", name, fields);
        }
        List<String> known = Stream.of(Protocol.UBX, Protocol.SBP)
                .flatMap(protocol -> Catalogue.types(protocol).stream().map(type -> Catalogue.name(protocol, type)))
                .map(each -> Objects.requireNonNull(each).toLowerCase(Locale.ROOT))
                .toList();
        String hint = Spelling.hint(name, known);
        throw new IllegalArgumentException("no message is named '" + name.replaceFirst("(?s)=.*", "=...") + "'"
                + (hint.endsWith("?")
                        ? hint
                        : "; start with a UBX or SBP name, a sentence, 'setting', 'config', 'hex' or 'text'"));
    }

    /** Returns a name as the catalogue has it; the manuals of u-blox put UBX- first. */
    static String plain(String name) {
        return name.toUpperCase(Locale.ROOT).replaceFirst("^UBX-", "");
    }

    /** Returns a name for the log, which holds no value. */
    public String name() {
        return setting != null ? "setting " + setting.name() : nameOf(frames.get(0));
    }

    static String nameOf(Frame frame) {
        return frame.protocol() == Protocol.RAW
                ? "unframed bytes"
                : Topic.of("", frame).message();
    }

    /** Returns whether this resets a receiver or erases something on it. */
    public boolean isDrastic() {
        return frames.stream().anyMatch(frame -> {
            Message store = Conversation.as(Protocol.UBX, "CFG-CFG", frame);
            return nameOf(frame).matches(DRASTIC)
                    || (store != null && store.getBoolean("clearMask"))
                    || (frame.protocol() == Protocol.UBX && frame.type() >> 8 == UBX_UPDATE_CLASS);
        });
    }

    /** Returns how to tell that the receiver has taken it, or null if it does not say. A refusal is thrown. */
    Question.@Nullable Reply<?> confirmation() {
        Frame last = frames.get(frames.size() - 1);
        if (setting != null) {
            return Piksi.write(setting).reply();
        } else if (!Ublox.isAcknowledged(last)) {
            return null;
        }
        Question.Reply<Boolean> verdict = Ublox.command(last).reply();
        return frame -> {
            Boolean taken = verdict.read(frame);
            if (Boolean.FALSE.equals(taken)) {
                throw DeviceException.refused("the receiver refused " + name() + " (ACK-NAK)");
            }
            return taken;
        };
    }
}
