package dev.patchbay.cookbook;

import dev.patchbay.Lease;
import dev.patchbay.Patchbay;
import dev.patchbay.Ranking;
import java.util.List;
import java.util.function.BiFunction;
import org.osgi.service.component.annotations.Component;

/** Ship a default that a user overrides. */
public final class Overriding {
    public record Claim(String owner, int west, int south, int east, int north) {}

    public interface ClaimIndex {
        /** Prepares to answer which claims cover a point. */
        BiFunction<Integer, Integer, List<Claim>> over(List<Claim> claims);
    }

    @Component
    @Ranking(-100)
    public static final class Scan implements ClaimIndex {
        @Override
        public BiFunction<Integer, Integer, List<Claim>> over(List<Claim> claims) {
            return (x, y) -> claims.stream()
                    .filter(claim -> claim.west() <= x && x <= claim.east() && claim.south() <= y && y <= claim.north())
                    .toList();
        }
    }

    public static String ownerAt(Patchbay bay, List<Claim> claims, int x, int y) {
        try (Lease<ClaimIndex> index = bay.select(ClaimIndex.class).lease()) {
            return index.get().over(claims).apply(x, y).get(0).owner() + ", says "
                    + index.provider().name();
        }
    }

    private Overriding() {}
}
