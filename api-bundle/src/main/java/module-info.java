/** Patchbay's interfaces, annotations and values. */
@SuppressWarnings("requires-automatic")
module dev.patchbay.api {
    requires static org.jspecify;
    requires static osgi.annotation;
    requires static org.osgi.service.component.annotations;

    exports dev.patchbay;
    exports dev.patchbay.event;
    exports dev.patchbay.record;
    exports dev.patchbay.validation;
}
