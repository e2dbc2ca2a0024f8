package dev.patchbay.consumer.plugin;

import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;

/** Deregisters the drivers of its loader's parent. {@link Drivers} defines it in that loader, where it sees only the JDK for sure. */
public final class DriverSweep implements Callable<List<Object>> {
    @Override
    public List<Object> call() throws SQLException {
        List<Object> taken = new ArrayList<>();
        // To ask for the drivers starts the parent's copy of any that another loader has registered.
        for (int pass = 0; pass < 2; pass++) {
            for (Driver driver : Collections.list(DriverManager.getDrivers())) {
                if (driver.getClass().getClassLoader()
                        == getClass().getClassLoader().getParent()) {
                    DriverManager.deregisterDriver(driver);
                    taken.add(driver);
                }
            }
        }
        return taken;
    }
}
