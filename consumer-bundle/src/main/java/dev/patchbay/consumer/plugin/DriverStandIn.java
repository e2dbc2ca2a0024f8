package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;

import java.lang.ref.WeakReference;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Properties;

/**
 * Stands in DriverManager for the driver of a version that has gone, and does not keep that version in memory. So an object that
 * has outlived it can still connect. {@link Drivers} defines it in a loader that sees only the JDK.
 */
public final class DriverStandIn implements Driver, Runnable {
    private final WeakReference<Driver> driver;

    /** Registers it. */
    public DriverStandIn(Object driver) throws SQLException {
        this.driver = new WeakReference<>((Driver) driver);
        DriverManager.registerDriver(this);
    }

    /** Deregisters it. */
    @Override
    public void run() {
        try {
            DriverManager.deregisterDriver(this);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Only the code of the driver's own loader is given this one, so the driver is still there. */
    private Driver driver() {
        return requireNonNull(driver.get());
    }

    @Override
    public Connection connect(String url, Properties properties) throws SQLException {
        return driver().connect(url, properties);
    }

    @Override
    public boolean acceptsURL(String url) throws SQLException {
        return driver().acceptsURL(url);
    }

    @Override
    public DriverPropertyInfo[] getPropertyInfo(String url, Properties properties) throws SQLException {
        return driver().getPropertyInfo(url, properties);
    }

    @Override
    public int getMajorVersion() {
        return driver().getMajorVersion();
    }

    @Override
    public int getMinorVersion() {
        return driver().getMinorVersion();
    }

    @Override
    public boolean jdbcCompliant() {
        return driver().jdbcCompliant();
    }

    @Override
    public java.util.logging.Logger getParentLogger() throws SQLFeatureNotSupportedException {
        return driver().getParentLogger();
    }
}
