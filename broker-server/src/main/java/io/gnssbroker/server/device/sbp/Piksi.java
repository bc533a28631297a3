package io.gnssbroker.server.device.sbp;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.frame.Protocol;
import io.gnssbroker.geo.Position;
import io.gnssbroker.message.Catalogue;
import io.gnssbroker.message.Message;
import io.gnssbroker.message.Messages;
import io.gnssbroker.message.SbpVersion;
import io.gnssbroker.server.config.Spelling;
import io.gnssbroker.server.device.talk.Conversation;
import io.gnssbroker.server.device.talk.DeviceException;
import io.gnssbroker.server.device.talk.Question;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A receiver that speaks SBP. It belongs to its conversation's thread. */
public final class Piksi {
    /** A receiver ignores the settings requests of any other sender. */
    public static final int HOST = 0x42;

    private static final String WRITE = "MSG_SETTINGS_WRITE";
    private static final String BY_INDEX = "MSG_SETTINGS_READ_BY_INDEX_REQ";
    private static final int MAX_SETTINGS = 0x10000;

    /** The status of MSG_SETTINGS_WRITE_RESP. */
    private static final List<String> REASONS = List.of(
            "accepted",
            "the value cannot be parsed or is out of range",
            "there is no such setting",
            "the name cannot be parsed",
            "the setting is read only",
            "changing it is disabled for now",
            "an unspecified error");

    final Conversation conversation;
    final SbpVersion version;

    public Piksi(Conversation conversation, SbpVersion version) {
        this.conversation = conversation;
        this.version = version;
    }

    /** Finds out which generation of SBP the receiver speaks. */
    public static Piksi meet(Conversation conversation) throws IOException {
        return new Piksi(conversation, conversation.ask(greeting()));
    }

    /** Asks for the first setting, which every generation answers: 0.15 under the request's own id. */
    public static Question<SbpVersion> greeting() {
        return new Question<>("a settings request in SBP", byIndex(0), frame -> {
            if (entry(0, frame) == null) {
                return null;
            }
            return frame.type() == Catalogue.type(Protocol.SBP, BY_INDEX) ? SbpVersion.V0_15 : SbpVersion.CURRENT;
        });
    }

    /** Returns a write, to which receivers of SBP 2.1 and older give no verdict. A refusal is thrown. */
    public static Question<Setting> write(Setting wanted) {
        return new Question<>("writing " + wanted.name(), request(WRITE, Map.of("setting", wanted.wire())), frame -> {
            // From any sender: the settings daemon of a Piksi Multi refuses under the host's own id.
            Message verdict = Conversation.as(Protocol.SBP, "MSG_SETTINGS_WRITE_RESP", frame);
            Setting now = verdict == null ? null : named(wanted.name(), verdict);
            if (verdict != null && now != null && verdict.getInt("status") != 0) {
                int status = verdict.getInt("status");
                throw DeviceException.refused("the receiver refused to set " + wanted.name() + ": "
                        + (status < REASONS.size() ? REASONS.get(status) : "status " + status));
            }
            return now;
        });
    }

    /** Returns every setting, in the receiver's order. */
    public List<Setting> settings() throws IOException {
        List<Setting> all = new ArrayList<>();
        // One at a time, since the reply that marks the end does not say which request it answers.
        for (int i = 0; i < MAX_SETTINGS; i++) {
            int index = i;
            Optional<Setting> next =
                    conversation.ask(new Question<>("reading setting " + i, byIndex(i), frame -> entry(index, frame)));
            if (next.isEmpty()) {
                break;
            }
            all.add(next.get());
        }
        return all;
    }

    public Setting get(String name) throws IOException {
        Optional<Setting> known = conversation.askIfKnown(read(name), greeting());
        if (known.isPresent()) {
            return known.get();
        }
        List<Setting> all = settings();
        return all.stream()
                .filter(setting -> setting.name().equals(name))
                .findFirst()
                .orElseThrow(() -> DeviceException.refused("the receiver has no setting " + name
                        + Spelling.hint(name, all.stream().map(Setting::name).toList())));
    }

    /** Writes a setting, and returns it as the receiver now has it. */
    public Setting set(Setting wanted) throws IOException {
        Question<Setting> write = write(wanted);
        Question<Setting> read = read(wanted.name());
        Question<Setting> outcome = new Question<>(write.about(), concat(write.request(), read.request()), frame -> {
            Setting accepted = write.reply().read(frame);
            Setting now = read.reply().read(frame);
            return accepted != null ? accepted : now != null && now.says(wanted.value()) ? now : null;
        });
        Optional<Setting> done = conversation.askIfKnown(outcome, greeting());
        if (done.isPresent()) {
            return done.get();
        }
        Setting now = get(wanted.name());
        if (!now.says(wanted.value())) {
            throw conversation.failure(
                    DeviceException.Kind.REFUSED,
                    "the receiver did not take that value for " + wanted.name() + "; 'settings get' shows what it has");
        }
        return now;
    }

    /** Has the settings written to flash. SBP has no reply to this, so only the receiver's presence is checked. */
    public void save() throws IOException {
        Question<SbpVersion> greeting = greeting();
        List<Frame> save = List.of(request("MSG_SETTINGS_SAVE", Map.of()));
        conversation.ask(new Question<>("saving the settings", concat(save, greeting.request()), greeting.reply()));
    }

    /** Restarts the receiver. It is told once only, since it might restart twice. */
    public void reset(boolean restoreDefaults) throws IOException {
        if (version != SbpVersion.V0_15) {
            conversation.tell(request("MSG_RESET", Map.of("flags", restoreDefaults)));
        } else if (restoreDefaults) {
            throw DeviceException.refused("SBP 0.15 cannot restore the defaults; remove the file 'config', then reset");
        } else {
            conversation.tell(request("MSG_RESET_DEP", Map.of()));
        }
    }

    /** Makes the receiver a base that stands at a known place and says so. */
    public void standAt(Position position) throws IOException {
        set(new Setting("surveyed_position.surveyed_lat", String.format(Locale.ROOT, "%.9f", position.latitude())));
        set(new Setting("surveyed_position.surveyed_lon", String.format(Locale.ROOT, "%.9f", position.longitude())));
        set(new Setting("surveyed_position.surveyed_alt", String.format(Locale.ROOT, "%.4f", position.height())));
        set(new Setting("surveyed_position.broadcast", "True"));
    }

    /** Returns make, model and firmware, and the serial number if there is one. */
    public Map<String, String> describe() throws IOException {
        Map<String, String> info = new LinkedHashMap<>();
        boolean old = version == SbpVersion.V0_15;
        info.put("make", "Swift Navigation");
        info.put("model", fact(old ? "hw_revision" : "product_id").orElse("Piksi"));
        info.put("firmware", fact("firmware_version").orElse("unknown"));
        fact("serial_number").ifPresent(serial -> info.put("serial", serial));
        info.put("protocol", old ? "sbp 0.15" : "sbp");
        return info;
    }

    private Optional<String> fact(String name) throws IOException {
        return conversation.askIfKnown(read("system_info." + name), greeting()).map(Setting::value);
    }

    private Question<Setting> read(String name) {
        boolean old = version == SbpVersion.V0_15;
        Frame request = request(old ? WRITE : "MSG_SETTINGS_READ_REQ", Map.of("setting", Setting.key(name)));
        return new Question<>("reading " + name, request, frame -> {
            Message reply =
                    old ? oldReply(WRITE, frame) : Conversation.as(Protocol.SBP, "MSG_SETTINGS_READ_RESP", frame);
            return reply == null ? null : named(name, reply);
        });
    }

    private static @Nullable Setting named(String name, Message message) {
        Setting setting = Setting.read(message.getBytes("setting"));
        return setting != null && setting.name().equals(name) ? setting : null;
    }

    private static Frame byIndex(int index) {
        return request(BY_INDEX, Map.of("index", index));
    }

    /** Returns the setting at an index, nothing past the end, or null if the frame is no reply to that. */
    @SuppressWarnings("NullableOptional")
    private static @Nullable Optional<Setting> entry(int index, Frame frame) {
        Message reply = Conversation.as(Protocol.SBP, "MSG_SETTINGS_READ_BY_INDEX_RESP", frame);
        reply = reply != null ? reply : oldReply(BY_INDEX, frame);
        if (reply == null) {
            boolean end = Conversation.as(Protocol.SBP, "MSG_SETTINGS_READ_BY_INDEX_DONE", frame) != null;
            return end ? Optional.empty() : null;
        } else if (!reply.has("index")) {
            return Optional.empty();
        }
        Setting setting =
                reply.getInt("index") == index && reply.has("setting") ? Setting.read(reply.getBytes("setting")) : null;
        return setting == null ? null : Optional.of(setting);
    }

    /** In 0.15 a reply has its request's id, so only the sender tells it from an echo of that request. */
    static @Nullable Message oldReply(String name, Frame frame) {
        return frame.protocol() == Protocol.SBP
                        && frame.type() == Catalogue.type(Protocol.SBP, name)
                        && frame.sender() != HOST
                ? Messages.read(frame, SbpVersion.V0_15)
                : null;
    }

    static Frame request(String name, Map<String, ?> fields) {
        return Messages.sbp(name, HOST, fields);
    }

    private static List<Frame> concat(List<Frame> first, List<Frame> second) {
        List<Frame> both = new ArrayList<>(first);
        both.addAll(second);
        return both;
    }
}
