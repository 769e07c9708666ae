# One group of sites: one process, and one volume. See ../example for a whole group.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [stateful-set.yaml, service.yaml]
