module com.example.app {
    requires dev.patchbay.consumer;
    requires static org.osgi.service.component.annotations;

    opens com.example.app to
            dev.patchbay.consumer;

    provides com.example.app.App.Greeter with
            com.example.app.App.Sailor;
}
