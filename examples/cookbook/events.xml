<events>
  <event kind="signup"><mail>shop@example.org</mail></event>
</events>
