package dev.patchbay.bench.api;

/** The service that is picked by key. */
@org.apache.dubbo.common.extension.SPI
public interface Op extends org.pf4j.ExtensionPoint, org.springframework.plugin.core.Plugin<String> {
    int apply(int value);
}
