package io.gnssbroker.server.cluster;

import io.gnssbroker.server.config.Settings;
import io.gnssbroker.server.fanout.Fanout;
import io.gnssbroker.server.link.Attachment;
import io.gnssbroker.server.link.Change;
import io.gnssbroker.server.link.Feature;
import io.gnssbroker.server.link.Hub;
import io.gnssbroker.server.link.Link;
import io.gnssbroker.server.link.Report;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code cluster} key. Safe for any thread. */
public final class Cluster implements Feature {
    private final Hub hub;
    private final Fanout fanout;
    private volatile @Nullable Member member;

    public Cluster(Hub hub, Fanout fanout) {
        this.hub = hub;
        this.fanout = fanout;
    }

    @Override
    public Change configure(Settings top) {
        ClusterKeys keys = top.has("cluster") ? ClusterKeys.read(top.section("cluster")) : null;
        return () -> join(keys);
    }

    @Override
    public boolean addsSources(Settings top) {
        return top.has("cluster");
    }

    /** Every source gets its share, since a reload may bring a cluster to links that keep running. */
    @Override
    public @Nullable Attachment attach(Link link) {
        return link.isSource() && !link.transport().isStandIn() ? new Export(link, () -> member) : null;
    }

    @Override
    public void report(Report report) {
        Member current = member;
        if (current != null) {
            report.fact("cluster", current.summary());
        }
    }

    private void join(@Nullable ClusterKeys keys) throws IOException {
        Member old = member;
        if (old != null && keys != null && old.hasSame(keys)) {
            return;
        }
        member = null;
        if (old != null) {
            hub.stop(List.of(old.link));
        }
        if (keys != null) {
            Member joined = new Member(keys, hub, fanout);
            joined.join();
            member = joined;
        }
    }
}
