package dev.patchbay;

/** No usable provider matches. The message lists what exists, the nearest key, and what is present but unusable. */
public final class NoProviderException extends SelectionException {
    private static final long serialVersionUID = 1;

    /**
     * Makes one.
     *
     * @param message what was asked, and what exists
     */
    public NoProviderException(String message) {
        super(message);
    }
}
