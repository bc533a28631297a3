package io.gnssbroker.server.fanout;

import io.gnssbroker.frame.Frame;
import io.gnssbroker.route.Parcel;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sorts the messages of one read by group, and then sends each group its share. */
final class Round {
    /** A frame, or with no frame a message that exists as JSON only. Each form of it is made once, if at all. */
    static final class Item {
        private final @Nullable Frame frame;
        private final Function<Selection.Format, byte[]> toJson;
        private byte @Nullable [] json;
        private byte @Nullable [] jsonWithPayload;

        Item(@Nullable Frame frame, Function<Selection.Format, byte[]> toJson) {
            this.frame = frame;
            this.toJson = toJson;
        }

        int length(Selection.Format format) {
            return format == Selection.Format.RAW && frame != null ? frame.length() : json(format).length;
        }

        void writeTo(ByteBuf out, Selection.Format format) {
            if (format == Selection.Format.RAW && frame != null) {
                frame.writeTo(out);
            } else {
                out.writeBytes(json(format));
            }
        }

        private byte[] json(Selection.Format format) {
            if (format == Selection.Format.JSON_WITH_PAYLOAD) {
                jsonWithPayload = jsonWithPayload != null ? jsonWithPayload : toJson.apply(format);
                return jsonWithPayload;
            }
            json = json != null ? json : toJson.apply(format);
            return json;
        }
    }

    private record Share(Selection.Format format, List<Item> items) {}

    /** The router's version for this read. */
    final long routes;

    private final long turn;
    private final Map<Group, Share> shares = new LinkedHashMap<>();

    Round(long turn, long routes) {
        this.turn = turn;
        this.routes = routes;
    }

    void add(Item item, List<Group> groups) {
        for (Group group : groups) {
            if (item.frame != null || group.selection.format() != Selection.Format.RAW) {
                shares.computeIfAbsent(group, g -> new Share(g.selection.format(), new ArrayList<>()))
                        .items
                        .add(item);
            }
        }
    }

    /** Groups whose different filters picked the same messages share one buffer too. */
    void send(String source, ByteBufAllocator allocator) {
        Map<Share, Group.Delivery> packed = new HashMap<>();
        try {
            shares.forEach((group, share) -> group.audience.tell(
                    packed.computeIfAbsent(share, s -> new Group.Delivery(pack(source, allocator, s), turn))));
        } finally {
            packed.values().forEach(Group.Delivery::release);
            shares.clear();
        }
    }

    private static Parcel pack(String source, ByteBufAllocator allocator, Share share) {
        int[] ends = new int[share.items.size()];
        int size = 0;
        for (int i = 0; i < ends.length; i++) {
            size += share.items.get(i).length(share.format);
            ends[i] = size;
        }
        ByteBuf content = allocator.ioBuffer(size);
        for (Item item : share.items) {
            item.writeTo(content, share.format);
        }
        return new Parcel(source, content, ends);
    }
}
