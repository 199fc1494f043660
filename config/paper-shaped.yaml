# The paper study at full size, for timing: generated stand-ins replace five of the seven sets.
study: paper-shaped
datasets: [rcv1-shaped, a9a, mnist, aloi-shaped, real-sim-shaped, covtype-shaped, ijcnn1-shaped]
