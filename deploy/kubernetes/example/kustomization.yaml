# Copy this folder for each group of up to 100 sites, and change "north".
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../base]
nameSuffix: -north
labels:
  - pairs: {app.kubernetes.io/instance: north}
    includeSelectors: true
images:
  - {name: boilerhouse, newName: your-registry.example/boilerhouse, newTag: "0.1.0"}
configMapGenerator:
  - name: sites
    files: [elm-court.yaml]
    # Under the same name, a changed file is reloaded and no other site is disturbed.
    options: {disableNameSuffixHash: true}
