kernel: object
list_kernel: object
