package io.gnssbroker.server.net;

import io.gnssbroker.server.config.Settings;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;

/** The address ranges that may use a listener: its {@code allow} key. With no such key, all may. */
public final class AllowList {
    private record Range(boolean ipv4, IpSubnetFilterRule rule) {}

    private final List<Range> ranges;

    private AllowList(List<Range> ranges) {
        this.ranges = ranges;
    }

    public static AllowList read(Settings settings) {
        List<Range> ranges = settings.list("allow", AllowList::range);
        if (ranges.isEmpty() && settings.has("allow")) {
            throw settings.error("allow", "name at least one address or range, such as 192.168.0.0/24");
        }
        return new AllowList(ranges);
    }

    public boolean isOpenToAll() {
        return ranges.isEmpty();
    }

    public boolean admits(SocketAddress peer) {
        return ranges.isEmpty()
                || (peer instanceof InetSocketAddress inet
                        && ranges.stream()
                                .anyMatch(range -> range.ipv4 == inet.getAddress() instanceof Inet4Address
                                        && range.rule.matches(inet)));
    }

    private static Range range(String text) {
        String[] parts = text.split("/", 2);
        InetAddress address = NetUtil.createInetAddressFromIpAddressString(parts[0]);
        int bits = address instanceof Inet4Address ? 32 : 128;
        int prefix = parts.length == 1 ? bits : parts[1].matches("[0-9]{1,3}") ? Integer.parseInt(parts[1]) : -1;
        if (address == null || prefix < 0 || prefix > bits) {
            throw new IllegalArgumentException("'" + text + "' is no address or range, such as 192.168.0.0/24");
        }
        return new Range(bits == 32, new IpSubnetFilterRule(address, prefix, IpFilterRuleType.ACCEPT));
    }
}
