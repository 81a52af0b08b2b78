# SPDX-License-Identifier: GPL-2.0-or-later
# zswapd on each node that has swap and the label zswapd=enabled. docs/guides/containers.md makes the image.
apiVersion: v1
kind: ConfigMap
metadata:
  name: zswapd
  namespace: kube-system
data:
  zswapd.conf: |
    [zswap]
    hibernation_room = no

    [prometheus]
    textfile = /textfile/zswapd.prom

    # [cgroup k8s:staging:*]
    # reclaim = cold
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: zswapd
  namespace: kube-system
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: zswapd
  template:
    metadata:
      labels:
        app.kubernetes.io/name: zswapd
    spec:
      nodeSelector:
        zswapd: enabled
      priorityClassName: system-node-critical
      tolerations:
        - operator: Exists
      automountServiceAccountToken: false
      # It opens no port, and so can start before the pod network does.
      hostNetwork: true
      terminationGracePeriodSeconds: 20
      containers:
        - name: zswapd
          image: localhost/zswapd:1.1.0
          imagePullPolicy: IfNotPresent
          args: [--config, /config/zswapd.conf]
          securityContext:
            # To write to /sys.
            privileged: true
            readOnlyRootFilesystem: true
          # Its memory is locked, so a limit could only kill it.
          resources:
            requests:
              cpu: 10m
              memory: 16Mi
          volumeMounts:
            - {name: config, mountPath: /config, readOnly: true}
            - {name: parameters, mountPath: /sys/module/zswap/parameters}
            - {name: huge-pages, mountPath: /sys/kernel/mm}
            - {name: cgroups, mountPath: /sys/fs/cgroup}
            - {name: debugfs, mountPath: /sys/kernel/debug}
            # The undo log and the lock must outlast the container.
            - {name: run, mountPath: /run/zswapd}
            - {name: textfile, mountPath: /textfile}
            # Only the names of the files in these two are read.
            - {name: pods, mountPath: /var/log/pods, readOnly: true}
            - {name: containers, mountPath: /var/log/containers, readOnly: true}
      volumes:
        - {name: config, configMap: {name: zswapd}}
        - {name: parameters, hostPath: {path: /sys/module/zswap/parameters, type: Directory}}
        - {name: huge-pages, hostPath: {path: /sys/kernel/mm, type: Directory}}
        - {name: cgroups, hostPath: {path: /sys/fs/cgroup, type: Directory}}
        - {name: debugfs, hostPath: {path: /sys/kernel/debug, type: Directory}}
        - {name: run, hostPath: {path: /run/zswapd, type: DirectoryOrCreate}}
        - {name: textfile, hostPath: {path: /var/lib/prometheus/node-exporter, type: DirectoryOrCreate}}
        - {name: pods, hostPath: {path: /var/log/pods, type: DirectoryOrCreate}}
        - {name: containers, hostPath: {path: /var/log/containers, type: DirectoryOrCreate}}
