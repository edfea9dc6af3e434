# A repository of package API 1.0, which Spack reads both before and after its version 1.0.
repo:
  namespace: biharm
