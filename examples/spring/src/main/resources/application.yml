patchbay:
  plugins: plugins
prices:
  discount: 10
server:
  address: 127.0.0.1
