package dev.patchbay.addon;

import dev.patchbay.cookbook.Overriding.Claim;
import dev.patchbay.cookbook.Overriding.ClaimIndex;
import java.util.List;
import java.util.function.BiFunction;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.strtree.STRtree;
import org.osgi.service.component.annotations.Component;

/** Overrides the default, whose rank is below 0. */
@Component
public final class SpatialTree implements ClaimIndex {
    @Override
    public BiFunction<Integer, Integer, List<Claim>> over(List<Claim> claims) {
        STRtree tree = new STRtree();
        claims.forEach(
                claim -> tree.insert(new Envelope(claim.west(), claim.east(), claim.south(), claim.north()), claim));
        return (x, y) -> {
            List<?> found = tree.query(new Envelope(x, x, y, y));
            return found.stream().map(Claim.class::cast).toList();
        };
    }
}
